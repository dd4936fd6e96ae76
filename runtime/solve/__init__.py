"""Steady states, decision rules and deterministic paths."""
