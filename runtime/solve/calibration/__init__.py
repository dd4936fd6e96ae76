"""Free parameters, solved for together with the steady state so that targets hold."""
