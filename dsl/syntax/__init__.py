"""Text to trees: tokens, the cutting of statements, the grammar, and the diagnosis of syntax errors."""
