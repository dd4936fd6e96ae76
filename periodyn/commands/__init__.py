"""One handler for each command of a model file; table.py lists them."""
