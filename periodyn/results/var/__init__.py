"""The seasonal VAR in the user's names: its set-up, tables and figures."""
