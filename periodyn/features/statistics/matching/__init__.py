"""The method of moments: from a model and its targets to estimates, tests and their tables."""
