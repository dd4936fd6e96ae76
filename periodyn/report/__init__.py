"""Results as documents: the HTML report, LaTeX and notebook displays."""
