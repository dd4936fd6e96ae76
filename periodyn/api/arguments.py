"""Checks on the arguments of public functions."""

from numbers import Integral

from periodyn.errors import UsageError


def whole_number(name: str, value: object, least: int = 0) -> int:
    if not isinstance(value, Integral) or int(value) < least:
        raise UsageError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)
