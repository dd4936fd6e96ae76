"""A generated module and numbers to results. Nothing here prints or plots."""
