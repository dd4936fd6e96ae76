"""Filling the templates. The user's text enters generated code only as string literals and comments."""

import textwrap
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import jinja2

from periodyn.compiler.printing import Line, number_text

_WIDTH = 110


def literal(value: object) -> str:
    """A Python literal for text, numbers and tuples of them."""
    if isinstance(value, float):
        return number_text(value)
    if isinstance(value, tuple):
        return f"({', '.join(map(literal, value))}{',' * (len(value) == 1)})"
    return repr(value)


def comment(text: str, indent: int = 0) -> str:
    """Text as comment lines. Nothing in it can end the comment."""
    plain = text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
    margin = " " * indent + "# "
    if len(margin + plain) <= _WIDTH:
        return margin + plain
    return textwrap.fill(plain, _WIDTH, initial_indent=margin, subsequent_indent=margin + "  ")


def _filled(pieces: Iterable[str], margin: str) -> str:
    lines = [margin]
    for piece in pieces:
        if len(lines[-1]) + len(piece) > _WIDTH and lines[-1] != margin:
            lines.append(margin)
        lines[-1] += piece + " "
    return "\n".join(line.rstrip() for line in lines)


def items(values: Iterable[object], indent: int = 4) -> str:
    """The inside of a long tuple or list, filled to the width of the page."""
    return _filled((f"{literal(value)}," for value in values), " " * indent)


def statement(line: Line) -> str:
    """An assignment in a function's body, broken before its plus and minus signs if it is long."""
    remark = f"  # {line.comment}" if line.comment else ""
    if len(line.target) + len(line.code) + 7 <= _WIDTH:
        return f"    {line.target} = {line.code}{remark}"
    pieces = line.code.replace(" + ", "\n+ ").replace(" - ", "\n- ").split("\n")
    return f"    {line.target} = ({remark}\n{_filled(pieces, ' ' * 8)}\n    )"


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(literal=literal, comment=comment, filled=items, statement=statement)
    return environment


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)
