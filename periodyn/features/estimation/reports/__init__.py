"""Tables and figures of estimates, histories and forecasts."""
