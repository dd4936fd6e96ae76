"""The digest that a person reads. The user's text is never taken as markup."""

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from periodyn.errors import counted
from periodyn.output.cells import cell_texts, fitting, zeros_sentence
from periodyn.output.records import Outcome, Table

_MOST_ROWS = 40
_MOST_COLUMNS = 14
_MOST_LINES = 80
"""Of one table, whose columns are continued below if they do not fit."""
_WIDTH_IN_FILES = 120


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError


def _console() -> Console:
    console = _Console(highlight=False, markup=False, emoji=False)
    if not console.is_terminal:
        console.width = _WIDTH_IN_FILES
    return console


def show(outcome: Outcome) -> None:
    console = _console()
    if outcome.command and outcome.location:
        console.print(Text(f"{outcome.command} (line {outcome.location.line})", "bold underline"))
    for sentence in outcome.summary:
        _say(console, sentence)
    for table in outcome.digest:
        _show_table(console, table)
    console.print()


def _say(console: Console, text: str, style: str = "") -> None:
    """A terminal would break a long line inside a word. In a file it stays whole, for searching."""
    console.print(_text(text, style), soft_wrap=not console.is_terminal)


def _text(text: object, style: str = "") -> Text:
    return Text("".join(c if c.isprintable() or c == "\n" else " " for c in str(text)), style)


def _show_table(console: Console, table: Table) -> None:
    console.print()
    if sentence := zeros_sentence(table):
        _say(console, sentence)
        return
    _say(console, table.title, "bold")
    labels = [[str(part) for part in row] for row in table.rows[:_MOST_ROWS]]
    cells = cell_texts(table, _MOST_ROWS, _MOST_COLUMNS)
    headers = [str(column) for column in table.columns[:_MOST_COLUMNS]]
    label_width = sum(max(map(len, column)) + 3 for column in zip(table.levels, *labels, strict=True))
    widths = [max(map(len, column)) + 3 for column in zip(headers, *cells, strict=True)]
    parts = list(fitting(widths, console.width - label_width + 3))[: _MOST_LINES // max(1, len(labels))]
    for part in parts:
        grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, header_style="")
        for level in table.levels:
            grid.add_column(_text(level), overflow="fold")
        for header in headers[part]:
            grid.add_column(_text(header), justify="right", overflow="fold")
        for label, row in zip(labels, cells, strict=True):
            grid.add_row(*map(_text, (*label, *row[part])))
        if part.start:
            console.print()
        console.print(grid)
    columns = parts[-1].stop if parts else 0
    cuts = ((len(table.rows) - _MOST_ROWS, "more row"), (len(table.columns) - columns, "more column"))
    if left_out := [counted(count, noun) for count, noun in cuts if count > 0]:
        console.print(Text(f"... and {' and '.join(left_out)}; --out and --json give them all", "dim"))
