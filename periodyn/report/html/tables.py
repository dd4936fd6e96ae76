"""Tables as HTML."""

from collections.abc import Mapping, Sequence

from markupsafe import Markup

from periodyn.dsl.program import Program
from periodyn.errors import counted
from periodyn.output.cells import cell_texts, zeros_sentence
from periodyn.output.records import Table
from periodyn.report.calibration import Calibration, value_texts
from periodyn.report.formulas.boxes import Box, separated
from periodyn.report.formulas.mathml import mathml
from periodyn.report.formulas.symbols import symbols_of
from periodyn.report.html.markup import Content, element, joined, remark

_MOST_COLUMNS = 60
_TITLES = {"parameter": "Parameters", "stderr": "Standard deviations of shocks", "corr": "Correlations of shocks"}


def grid(title: str, head: Content, rows: Sequence[Content]) -> Markup:
    """A table that scrolls by itself when it is too wide or too long."""
    table = element("table", element("thead", element("tr", head)), element("tbody", [element("tr", r) for r in rows]))
    return element("div.table", element("p.title", title) if title else "", element("div.scroll", table, tabindex=0))


def table_html(table: Table, most_cells: int, rest: str, long_names: Mapping[str, str]) -> Markup:
    """The first rows and columns. `rest` says where the others can be found."""
    if table.title and (sentence := zeros_sentence(table)):
        return element("p", sentence)
    columns = min(len(table.columns), _MOST_COLUMNS)
    cells = cell_texts(table, max(1, most_cells // max(1, columns)), columns)
    kinds = [
        "td.text" if any(isinstance(value, str) for value in column) else "td"
        for column in table.values[: len(cells), :columns].T
    ]
    head = [
        [element("th.text", level) for level in table.levels],
        [element("th", str(name), title=long_names.get(str(name))) for name in table.columns[:columns]],
    ]
    rows = [
        [[element("th.text", str(part), title=long_names.get(str(part))) for part in label], map(element, kinds, row)]
        for label, row in zip(table.rows, cells, strict=False)
    ]
    cuts = ((len(table.rows) - len(cells), "more row"), (len(table.columns) - columns, "more column"))
    left_out = " and ".join(counted(count, noun) for count, noun in cuts if count)
    return grid(table.title, head, rows) + (remark(f"… and {left_out}; {rest}.") if left_out else "")


def long_names_of(program: Program) -> dict[str, str]:
    return {symbol.name: symbol.long_name for symbol in program.symbols if symbol.long_name}


def names_html(program: Program, title: str, names: Sequence[str]) -> Markup:
    return _described(program, symbols_of(program), title, (), {(name,): () for name in names})


def calibration_html(program: Program, calibration: Calibration) -> Markup:
    """A table for each kind of number, and another for those of them that change with the season."""
    symbols, tables = symbols_of(program) if calibration else {}, []
    for kind, title in _TITLES.items():
        texts = {names: value_texts(year) for (own, names), year in calibration.items() if own == kind}
        constant = {names: text for names, text in texts.items() if len(text) == 1}
        seasonal = {names: text for names, text in texts.items() if len(text) > 1}
        tables.append(_described(program, symbols, title, ["value"], constant))
        tables.append(_described(program, symbols, f"{title}, by season", program.seasons, seasonal))
    return joined(tables)


def _described(
    program: Program,
    symbols: Mapping[str, Box],
    title: str,
    columns: Sequence[str],
    values: Mapping[tuple[str, ...], Sequence[str]],
) -> Markup:
    """A row for each name or pair: its symbol, its values and, if any row has one, its long name."""
    if not values:
        return Markup()
    long_names = long_names_of(program)
    descriptions = ["; ".join(long_names[name] for name in names if name in long_names) for names in values]
    has_descriptions = any(descriptions)
    head = [
        [element("th.text", word) for word in ("name", "symbol")],
        [element("th", column) for column in columns],
        element("th.text", "description") if has_descriptions else "",
    ]
    rows = [
        [
            element("th.text", ", ".join(names)),
            element("td.text", mathml(separated([symbols[name] for name in names]))),
            [element("td", text) for text in texts],
            element("td.text", description) if has_descriptions else "",
        ]
        for (names, texts), description in zip(values.items(), descriptions, strict=True)
    ]
    return grid(title, head, rows)
