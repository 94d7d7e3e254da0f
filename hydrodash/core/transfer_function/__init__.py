"""The transfer-function model: losses, paths and their convolution. The shapes are in `families`."""
