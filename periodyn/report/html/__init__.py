"""The report and the notebook displays."""
