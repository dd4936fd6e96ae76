"""What a command produced, as HTML."""

from base64 import b64encode
from collections.abc import Mapping
from dataclasses import replace

from markupsafe import Markup

from periodyn.errors import counted
from periodyn.output.records import Outcome, Table
from periodyn.report.html.markup import element, folded, joined
from periodyn.report.html.tables import table_html
from periodyn.results.levels import for_reading
from periodyn.results.roots import nearest_to_one

_PNG_SCALE = 0.7
"""Figures are drawn at the resolution of print."""


def heading_of(outcome: Outcome) -> str:
    return f"{outcome.command} (line {outcome.location.line})" if outcome.location else outcome.command


def summary_html(outcome: Outcome) -> Markup:
    """A sentence of several lines is a diagnosis, whose lines are aligned."""
    return joined(element("pre" if "\n" in text else "p", text) for text in outcome.summary)


def main_tables(outcome: Outcome) -> list[Table]:
    """The digest, with the steady state and the roots where the terminal leaves them out."""
    shown = {table.name for table in outcome.digest}
    others = {table.name: table for table in outcome.tables if table.name not in shown and len(table.rows)}
    steady = [table for table in outcome.digest if table.name == "steady_state"]
    if "steady_state" in others and others["steady_state"].levels == ("season",):
        steady = [for_reading(others["steady_state"])]
    roots = [nearest_to_one(others["roots"])] if "roots" in others and "modulus" in others["roots"].columns else []
    rest = [table for table in outcome.digest if table.name != "steady_state"]
    return [*steady, *(table for table in roots if table.rows), *rest]


def further_tables(outcome: Outcome, most_cells: int, rest: str, long_names: Mapping[str, str]) -> Markup:
    """Those that the main tables do not hold in full, each folded away under its title."""
    shown = {(table.name, table.values.size) for table in main_tables(outcome)}
    return joined(
        folded(
            [table.title, " ", element("span.remark", _size(table))],
            table_html(replace(table, title=""), most_cells, rest, long_names),
        )
        for table in outcome.tables
        if (table.name, table.values.size) not in shown
    )


def _size(table: Table) -> str:
    return f"{counted(len(table.rows), 'row')}, {counted(len(table.columns), 'column')}"


def image_html(image: bytes, title: str) -> Markup:
    """As an image, an SVG can neither run a script nor load anything."""
    is_png = image.startswith(b"\x89PNG")
    source = f"data:image/{'png' if is_png else 'svg+xml'};base64,{b64encode(image).decode()}"
    pixels = int.from_bytes(image[16:20], "big")
    return element("img", alt=title, width=round(pixels * _PNG_SCALE) if is_png else None, src=source)
