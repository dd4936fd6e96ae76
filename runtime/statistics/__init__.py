"""Filters and statistics, for samples and for solved models alike."""
