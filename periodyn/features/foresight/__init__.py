"""Perfect foresight, from what a file or a caller states to tables and plots."""
