"""From a calibration block to the problem that the runtime solves."""
