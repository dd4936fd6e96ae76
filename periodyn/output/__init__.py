"""Showing results: terminal, JSON, files and plots."""
