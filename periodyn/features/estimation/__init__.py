"""Joins a model, its estimation blocks and data into the problems that the runtime solves."""
