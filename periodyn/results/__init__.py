"""Labelled tables and plots of a solution, shared by the commands and the API."""
