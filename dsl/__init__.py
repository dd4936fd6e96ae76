"""Text to Program: decoding, macros, grammar, typed tree and name checks."""
