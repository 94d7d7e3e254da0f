"""From a request to a result. Every page, job and command enters by `calibration.calibrate_pair`."""
