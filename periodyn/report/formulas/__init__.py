"""Equations are laid out once, as boxes, and then written as MathML or LaTeX."""
