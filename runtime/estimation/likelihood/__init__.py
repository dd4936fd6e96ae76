"""The periodic Kalman filter, and what is computed from it."""
