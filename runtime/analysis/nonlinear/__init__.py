"""What follows from decision rules of order 2 or 3."""
