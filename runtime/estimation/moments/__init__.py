"""The method of moments and its tests."""
