"""Fitting models and VARs to data."""
