"""Carrying out a file's statements in order."""
