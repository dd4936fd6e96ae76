"""The statistics layer and the method of moments, in the user's names."""
