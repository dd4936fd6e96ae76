"""The periodic steady state."""
