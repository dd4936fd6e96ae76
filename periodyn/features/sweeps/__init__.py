"""Solving a model at many parameter values."""
