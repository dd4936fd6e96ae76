"""The command line: one module for each verb; main.py lists them."""
