"""Says what a writer most likely did wrong, given the token at which a phrase stopped making sense."""

import unicodedata

from periodyn.dsl.keywords import BOUNDARIES
from periodyn.dsl.syntax.tokens import CLOSERS, OPENERS, OPERAND_ENDS, OPERAND_STARTS, Phrase, Token, outermost
from periodyn.errors import ModelError

DECIMAL_POINT = "decimals are written with a point, as in 0.5"
_PARTNERS = {"(": ")", "[": "]", ")": "(", "]": "["}
_CHARACTER_HINTS = {
    "'": "the quote is never closed, or is MATLAB's transpose, which a statement cannot hold",
    '"': "the quote is not closed on its line",
    "$": "a TeX name stands between two dollar signs, as in $\\alpha$",
    "#": "'#' starts a local definition in the model block; comments start with // or %",
    "{": "group with parentheses, and write a lag as x(-1)",
    "}": "group with parentheses, and write a lag as x(-1)",
    ".": "write * / ^ without a dot; a statement runs on to its semicolon without '...'",
    "&": "a comparison is 0 or 1, so write 'and' as a product: (a > 0)*(b > 0)",
    "|": "a comparison is 0 or 1, so write 'or' as max(a > 0, b > 0)",
    "~": "'not equal' is written !=",
    "!": "'not equal' is written !=",
    "\\": "divide with /",
    "@": "a macro directive starts its line with @#, and a macro value is written @{name}",
    **dict.fromkeys("`‘’“”", "use straight quotes, as in 'text'"),
}
_EXPECTED = {
    "NAME": "a name",
    "NUMBER": "a number",
    "STRING": "quoted text",
    "EQUAL": "'='",
    "COMMA": "','",
    "RPAR": "')'",
    "RSQB": "']'",
    "$END": "';'",
}


def missing_semicolon(following: Token) -> ModelError:
    """The error for a statement that should have ended before this token."""
    last = following.scope.locate(max(following.gap - 1, 0))
    hint = "end the statement with ';'"
    if following.type != "EOF":
        hint += f" before {_shown(following)}"
        if following.starts_line:
            hint += f" on line {following.location.line}"
    return ModelError("missing semicolon", last._replace(column=last.column + 1), hint)


def unexpected(phrase: Phrase, position: int, expected: set[str]) -> ModelError:
    """The best account of a phrase that cannot go on with the token at `position`."""
    return (
        _open_quote(phrase, position)
        or _decimal_comma(phrase, position)
        or _run_on(phrase, position)
        or _stray_character(phrase[position])
        or _unbalanced(phrase, position)
        or _misused_operator(phrase, position, expected)
        or _plainly(phrase[position], expected)
    )


def unclosed_bracket(opener: Token) -> ModelError:
    hint = f"add the matching '{_PARTNERS[opener.text]}'"
    if opener.type == "LSQB" and opener.scope.place != "model":
        hint += "; the values in brackets are separated by commas, not semicolons"
    return opener.error(f"this '{opener.text}' is never closed", hint)


def _shown(token: Token) -> str:
    text = token.text if len(token.text) < 40 else token.text[:30] + "..."
    if token.type == "EOF":
        return "the end of the text"
    return text if token.type == "STRING" else f"'{text}'"


def _open_quote(phrase: Phrase, position: int) -> ModelError | None:
    for token in phrase[: position + 1]:
        if token.type in ("STRING", "TEX") and "\n" in token.text:
            return token.error(f"this {token.text[0]} is not closed on its line", f"add the closing {token.text[0]}")
    return None


def _decimal_comma(phrase: Phrase, position: int) -> ModelError | None:
    for comma in (position, position - 1, position - 2):
        if 0 < comma < len(phrase) - 1 and is_decimal_comma(*phrase[comma - 1 : comma + 2]):
            whole, fraction = phrase[comma - 1].text, phrase[comma + 1].text
            if comma == position or phrase[position].type == "NUMBER":
                return phrase[comma].error(
                    f"decimal comma in {whole},{fraction}", f"write {whole}.{fraction}, with a point"
                )
    return None


def is_decimal_comma(before: Token, comma: Token, after: Token) -> bool:
    digits = before.text.isdigit() and after.type == "NUMBER" and "." not in after.text
    return comma.type == "COMMA" and digits and not comma.spaced and not after.spaced


def _run_on(phrase: Phrase, position: int) -> ModelError | None:
    """A statement that swallowed the start of the next line."""
    token = phrase[position]
    symbols = token.scope.declared.symbols
    breaks = [
        at
        for at in outermost(phrase[: position + 1])
        if at and phrase[at].starts_line and phrase[at - 1].type in OPERAND_ENDS
    ]
    fresh = [at for at in breaks if phrase[at].type in OPERAND_STARTS or phrase[at].text == "#"]
    signed = [at for at in breaks if phrase[at].type == "ADD"]
    keywords = [at for at in fresh if phrase[at].word in BOUNDARIES and phrase[at].text not in symbols]
    if keywords:
        return missing_semicolon(phrase[keywords[0]])
    if fresh and (fresh[-1] == position or token.type == "EQUAL" or phrase[fresh[-1]].type == "LSQB"):
        error = missing_semicolon(phrase[fresh[-1]])
        if phrase[0].scope.place == "model" and all(later.type != "EQUAL" for later in phrase[position:]):
            error.hint += ", or add an operator if the equation goes on"
        return error
    if signed and token.type == "EQUAL":
        return missing_semicolon(phrase[signed[-1]])
    return None


def _stray_character(token: Token) -> ModelError | None:
    if token.type != "OTHER":
        return None
    character = token.text
    hint = _CHARACTER_HINTS.get(character, "")
    if character.isascii() and character.isprintable():
        return token.error(f"unexpected character {character}", hint or "remove it")
    if character.isalnum():
        hint = "names are made of the letters a to z and A to Z, digits and underscores"
    name = unicodedata.name(character, "unnamed").lower()
    return token.error(f"unexpected character U+{ord(character):04X} ({name})", hint or "retype or remove it")


def _unbalanced(phrase: Phrase, position: int) -> ModelError | None:
    token, opened = phrase[position], []
    for earlier in phrase[:position]:
        if earlier.type in OPENERS:
            opened.append(earlier)
        elif earlier.type in CLOSERS and opened:
            opened.pop()
    last = position == len(phrase) - 1
    if opened and phrase[position - 1].type in OPERAND_ENDS:
        wrong_closer = token.type in CLOSERS and token.text != _PARTNERS[opened[-1].text]
        if last or token.type == "EQUAL" or wrong_closer:
            return unclosed_bracket(opened[-1])
    if token.type in CLOSERS and not opened and not last:
        return token.error(f"this '{token.text}' closes nothing", f"remove it, or add a '{_PARTNERS[token.text]}'")
    return None


def _misused_operator(phrase: Phrase, position: int, expected: set[str]) -> ModelError | None:
    token = phrase[position]
    before = phrase[max(position - 1, 0)]
    if token.type == "CIRCUMFLEX" and "MULTIPLY" in expected and "NAME" not in expected:
        return token.error("a^b^c is ambiguous", "write (a^b)^c or a^(b^c)")
    if position and token.text == before.text == "*":
        return before.error("'**' is not an operator", "powers are written with ^")
    if before.type == "LSQB" and token.type == "ADD":
        return token.error("square brackets hold a season", "leads and lags take parentheses, as in x(-1)")
    if token.type == "DATE" and "NUMBER" in expected:
        return token.error(f"'{token.text}' is neither a number nor a name", "a product needs a *, as in 2*a")
    if token.type == "EQUAL" and any(earlier.type == "EQUAL" for earlier in phrase[:position]):
        return token.error("a second '=' in one statement", "end the first with ';', or compare with ==")
    if token.type == "COMMA" and "EQUALITY" in expected and _is_bare_list(phrase, position):
        return token.error("a list of values needs square brackets", "write it as in [0.9, 1.1, 1, 1]")
    if token.type == "EQUALITY" and "EQUAL" in expected:
        return token.error(f"expected '=' but found '{token.text}'", "assign with a single =")
    if token.type in OPERAND_STARTS and "MULTIPLY" in expected:
        return token.error(
            f"nothing joins {_shown(before)} and {_shown(token)}",
            "an operator such as *, a comma or a semicolon is missing here",
        )
    return None


def _is_bare_list(phrase: Phrase, position: int) -> bool:
    """Whether the commas from `position` on would give one value for each season."""
    commas = [at for at in outermost(phrase) if at >= position and phrase[at].type == "COMMA"]
    return phrase[0].scope.place != "model" and len(commas) + 1 == len(phrase[0].scope.declared.seasons)


def _plainly(token: Token, expected: set[str]) -> ModelError:
    if {"NAME", "NUMBER", "LPAR"} <= expected:
        wanted = "a number, a name or '('"
    elif "EQUALITY" in expected:
        wanted = "an operator or the end of the expression"
    else:
        wanted = " or ".join(text for kind, text in _EXPECTED.items() if kind in expected) or "';'"
    return token.error(f"unexpected {_shown(token)}", f"{wanted} should come here")
