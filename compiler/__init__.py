"""Program to Python source: normal form, derivatives, shared subexpressions and templates."""
