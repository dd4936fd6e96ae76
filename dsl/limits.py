"""How large a file and its parts may be. Past a limit the file is refused at once, with the limit named."""

MAX_FILE_BYTES = 50_000_000
"""The size of one file."""

MAX_EXPANDED_CHARACTERS = 50_000_000
"""The length of the text after macro expansion."""

MAX_MACRO_STEPS = 1_000_000
"""Directives, substitutions, turns of loops and operations in one expansion, taken together."""

MAX_NESTED_TURNS = 20_000_000
"""The product of the lengths of @#for loops inside one another, which is known before they are run."""

MAX_MACRO_ELEMENTS = 1_000_000
"""The elements of one macro array, nested ones included, or the characters of one macro string."""

MAX_INCLUDE_DEPTH = 50
"""Files included inside one another."""

MAX_NESTING = 200
"""Brackets, operators and calls inside one another in an expression; likewise @#if and @#for."""

MAX_SHIFT = 2000
"""The periods of one lead or lag."""

MAX_SEASONS = 1000
