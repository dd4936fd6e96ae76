"""What follows from a solution: responses, simulations and moments."""
