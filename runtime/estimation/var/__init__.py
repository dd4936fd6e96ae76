"""The vector autoregression whose coefficients depend on the season."""
