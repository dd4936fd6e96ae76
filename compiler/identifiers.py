"""Python names for the user's names."""

import keyword
import unicodedata
from collections.abc import Iterable

RESERVED = frozenset(
    (
        *("np", "special", "float", "out", "shape", "guess", "parameters", "coefficients", "__debug__"),
        *("past", "now", "future", "shocks", "steady", "columns_first", "columns_last", "writable"),
        *("normpdf", "round_half_away", "modulo", "nthroot", "power_derivative"),
        *("shifted", "in_season", "stack_seasons", "over_year", "SEASONS", "len"),
    )
)
"""What the templates use inside the generated functions."""


class Identifiers:
    """Hands out distinct identifiers. The user's names come first, so they change only if Python forbids them."""

    def __init__(self, user_names: Iterable[str]) -> None:
        self._taken = {*RESERVED, *keyword.kwlist}
        by_priority = sorted(dict.fromkeys(user_names), key=lambda name: name in self._taken)
        self._of_user = {name: self.fresh(name) for name in by_priority}

    def __getitem__(self, user_name: str) -> str:
        return self._of_user[user_name]

    def __contains__(self, identifier: str) -> bool:
        return identifier in self._taken

    def fresh(self, wanted: str) -> str:
        name = "".join(c if f"_{c}".isidentifier() else "_" for c in unicodedata.normalize("NFKC", wanted))
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name


def dated(name: str, shift: int) -> str:
    """k_lag, k, k_lead, k_lead2."""
    if shift == 0:
        return name
    return f"{name}_{'lead' if shift > 0 else 'lag'}{abs(shift) if abs(shift) > 1 else ''}"
