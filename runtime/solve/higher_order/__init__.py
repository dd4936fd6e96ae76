"""Perturbation at orders 2 and 3 around a periodic steady state."""
