"""Tables as LaTeX, for the packages longtable and booktabs."""

import re
from collections.abc import Sequence

from periodyn.output.cells import cell_texts, fitting
from periodyn.output.records import Table
from periodyn.report.formulas.latex import escaped

_PAGE_WIDTH = 84
"""In digits, at the small size, with margins of an inch."""
_LONGEST_UNBROKEN = 36
_MOST_ROWS_IN_A_FLOAT = 25
_NUMBER = re.compile(r"(-?)(inf|[0-9]+\.?[0-9]*)(?:e\+?(-?)0*([0-9]+))?")

_PARAGRAPH = r"p{0.36\linewidth}"
"""The column for text that may need several lines."""


def latex_table(table: Table) -> str:
    """A table too wide for the page is continued in further tables."""
    labels, cells = [[str(part) for part in row] for row in table.rows], cell_texts(table)
    headers = [str(column) for column in table.columns]
    label_widths, widths = _widths(table.levels, labels), _widths(headers, cells)
    is_text = [any(isinstance(value, str) for value in column) for column in table.values.T]
    label_columns = "".join(_column(width, "l") for width in label_widths)
    columns = [_column(width, "l" if text else "r") for width, text in zip(widths, is_text, strict=True)]
    parts = []
    for part in fitting(widths, _PAGE_WIDTH - sum(label_widths)):
        head = [escaped(text) for text in (*table.levels, *headers[part])]
        rows = [[*map(escaped, label), *map(latex_cell, row[part])] for label, row in zip(labels, cells, strict=True)]
        title = table.title + (" (continued)" if part.start else "")
        parts.append(captioned_table(title, label_columns + "".join(columns[part]), head, rows))
    return "\n".join(parts)


def latex_cell(text: str) -> str:
    """A number gets a true minus sign and a power of ten; anything else is text."""
    if not (number := _NUMBER.fullmatch(text)):
        return escaped(text)
    scale = f"\\times 10^{{{number[3]}{number[4]}}}" if number[4] else ""
    digits = r"\infty" if number[2] == "inf" else number[2]
    return f"${number[1]}{digits}{scale}$"


def captioned_table(title: str, columns: str, head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A float, or a longtable if it has many rows. `title` is plain text, and the cells are LaTeX."""
    caption = f"\\caption{{{escaped(title)}}}"
    header = [r"\toprule", " & ".join(head) + r" \\", r"\midrule"]
    body = [" & ".join(row) + r" \\" for row in rows]
    if len(rows) <= _MOST_ROWS_IN_A_FLOAT:
        start = [r"\begin{table}\centering\small", caption, f"\\begin{{tabular}}{{{columns}}}", *header]
        end = [r"\bottomrule", r"\end{tabular}", r"\end{table}"]
    else:
        start = [r"\begingroup\small", f"\\begin{{longtable}}{{{columns}}}", caption + r" \\"]
        start += [*header, r"\endfirsthead", *header, r"\endhead", r"\bottomrule", r"\endfoot"]
        end = [r"\end{longtable}", r"\endgroup"]
    return "\n".join([*start, *body, *end, ""])


def _widths(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> list[int]:
    """Capitals are wider than digits."""
    columns = zip(headers, *rows, strict=True)
    longest = [max(len(text) + sum(map(str.isupper, text)) // 2 for text in column) for column in columns]
    return [min(length, _LONGEST_UNBROKEN) + 3 for length in longest]


def _column(width: int, alignment: str) -> str:
    return _PARAGRAPH if width == _LONGEST_UNBROKEN + 3 else alignment
