"""A table of shocks for a simulation: a header of shock names and a row for each period."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from periodyn.data.cells import Column, RawTable
from periodyn.data.dataset import Dataset
from periodyn.data.layout import holds_words, name_of
from periodyn.data.reader import Source, assemble, read_table
from periodyn.data.timing import find_timing
from periodyn.errors import listing, suggestion


def read_shock_dataset(source: Source, names: Sequence[str]) -> Dataset:
    """A column for each of the names. Shocks that the table leaves out are zero."""
    given = read_given_shocks(source, names)
    values = np.zeros((len(given), len(names)))
    values[:, [names.index(name) for name in given.names]] = given.values
    return replace(given, names=tuple(names), values=values)


def read_given_shocks(source: Source, names: Sequence[str]) -> Dataset:
    """Only the shocks that the table holds, with its dates or seasons if it has any."""
    table = read_table(source, names)
    timing = find_timing(table, names, date_order=None)
    chosen: dict[str, Column] = {}
    known = {name.casefold() for name in names}
    for column in table.columns:
        if column not in timing.columns and (column.name.casefold() in known or not holds_words(column)):
            name = _shock_named(table, column, names)
            if chosen.setdefault(name, column) is not column:
                raise table.origin.error(None, f"two columns give the shock '{name}'", "remove one")
    if not chosen:
        raise table.origin.error(None, "no column names a shock", f"the shocks are {listing(names, 20)}")
    given = assemble(table, timing, chosen, decimal=None)
    given.require_complete("a simulation", "write 0 where there is no shock")
    if not timing.places_rows:
        _check_numbering(table)
    if given.calendar is None and given.first_period > 1:
        message = f"the periods start at {given.first_period}"
        raise table.origin.error(given.source_rows[0], message, "give a row for every period from 1")
    return given


def _check_numbering(table: RawTable) -> None:
    """Rows are periods from 1, so labels that may have been meant as other periods are refused."""
    numbers = list(table.numbers)
    if numbers not in (list(range(len(numbers))), list(range(1, len(numbers) + 1))):
        hint = "give a row for every period from 1; if the labels mean nothing, use reset_index(drop=True)"
        raise table.origin.error(None, f"its rows are labelled {listing(map(str, numbers))}", hint)
    if table.blank_lines:
        lines = listing(map(str, table.blank_lines))
        table.origin.warn(f"empty lines ({lines}) were skipped; write 0 in those that are periods")


def _shock_named(table: RawTable, column: Column, names: Sequence[str]) -> str:
    if name_of(table, column) in names:
        return column.name
    alike = [name for name in names if name.casefold() == column.name.casefold()]
    if len(alike) == 1:
        return alike[0]
    hint = suggestion(column.name, names) or f"the shocks are {listing(names, 20) or 'none'}"
    raise table.origin.error(None, f"the column '{column.name}' is not a shock of the model", hint)
