"""Welfare: the expected discounted sum of a period utility."""
