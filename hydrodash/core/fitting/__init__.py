"""What a calibration minimises, and over which parameters. The searches are in `optimizers`."""
