"""Checks of names and meaning, made once the whole file is read."""
