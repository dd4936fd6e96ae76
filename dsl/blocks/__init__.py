"""One reader for each kind of statement or block."""
