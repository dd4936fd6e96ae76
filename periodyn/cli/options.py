"""The options that several verbs share, so that each has one spelling."""

import argparse
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from periodyn.errors import UsageError

if TYPE_CHECKING:
    from periodyn.api.model import Model


def whole_number(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"'{text}' is not a whole number of at least {least}")
        return int(text)

    return read


def _definition(text: str) -> tuple[str, object]:
    name, equals, value = text.partition("=")
    return name.strip(), value if equals else True


def _setting(text: str) -> tuple[str, list[float] | float]:
    name, _, value = (part.strip() for part in text.partition("="))
    if re.fullmatch(r"[-+]?\d+,\d+", value):  # with two seasons, it would pass for a list
        hint = f"write {name}={value.replace(',', '.')} with a decimal point, or a list in brackets"
        raise UsageError(f"--set {text} is ambiguous", hint=hint)
    if element := re.fullmatch(r"(\w+)\((\w+)\)", name):
        hint = f'a season goes in square brackets: --set "{element[1]}[{element[2]}]={value}"'
        raise UsageError(f"--set cannot read '{name}'", hint=hint)
    try:
        numbers = [float(word) for word in re.split(r"[,\s]+", value.strip("[]").strip())]
    except ValueError:
        hint = 'write beta=0.99 or "theta=[1, 2, 3, 4]": plain numbers, in quotes if there are spaces'
        if text.count("=") > 1:
            hint = "each parameter needs its own --set"
        raise UsageError(f"--set cannot read '{text}'", hint=hint) from None
    return name, numbers if numbers[1:] else numbers[0]


def _folder(text: str) -> Path:
    """Refused now, rather than after an hour's work."""
    path = Path(os.path.expanduser(text))  # Path.expanduser raises on an unknown user
    nearest = next((place for place in (path, *path.parents) if os.path.lexists(place)), path)
    if not nearest.is_dir():
        raise UsageError(f"--out needs a folder, and {nearest} is a file", hint="choose another name")
    if not os.access(nearest, os.W_OK):
        raise UsageError(f"--out cannot write in {nearest}", hint="choose another place")
    return path


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a .mod file, or the name of a shipped model")
    parser.add_argument(
        "-D",
        dest="defines",
        type=_definition,
        metavar="NAME=VALUE",
        help="define a macro variable",
        action="append",
        default=[],
    )
    parser.add_argument(
        "--set",
        dest="settings",
        type=_setting,
        metavar="NAME=VALUE",
        help="replace a parameter's assignment: beta=0.98, theta=[1,2,3,4] or theta[2]=1",
        action="append",
        default=[],
    )


def add_order(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--order", type=int, choices=(1, 2, 3), default=1, help="order of approximation (1)")


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=whole_number(0), default=0, metavar="N", help="seed of the random draws (0)")


def add_first_season(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--first-season", metavar="K", help="season of the first period, by name or number from 1")


def add_workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--workers", type=whole_number(1), metavar="N", help="processes to use (all cores for long work)"
    )
    parser.add_argument("--cluster", metavar="ADDRESS", help="address of a Dask scheduler to work on")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def add_output(parser: argparse.ArgumentParser) -> None:
    add_json(parser)
    parser.add_argument("--out", type=_folder, metavar="DIR", help="write tables and plots to this folder")
    formats = ("png", "pdf", "svg", "none")
    parser.add_argument("--figures", choices=formats, default="png", help="format of the plots in DIR (png)")
    parser.add_argument("--latex", action="store_true", help="also write the main tables to DIR as LaTeX")


def add_target(parser: argparse.ArgumentParser, suffix: str) -> None:
    add_json(parser)
    parser.add_argument("-o", dest="target", type=Path, metavar=f"FILE{suffix}", help="write here, not to the screen")


def load_model(arguments: argparse.Namespace) -> "Model":
    from periodyn.api.model import load

    return load(arguments.file, defines=dict(arguments.defines)).set(**dict(arguments.settings))
