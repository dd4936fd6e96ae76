"""Priors, the posterior mode and Markov chains."""
