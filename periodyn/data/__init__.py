"""The one reader of data files and tables."""
