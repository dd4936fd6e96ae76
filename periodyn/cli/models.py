"""`periodyn models`"""

import argparse
import json
import shutil
import textwrap

from periodyn.cli import options
from periodyn.errors import UsageError, listing, suggestion
from periodyn.shipped import description, shipped_models


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="NAME", help="print this model, or copy it with -o")
    options.add_target(parser, ".mod")


def _columns(described: dict[str, str]) -> str:
    indent, width = max(map(len, described)) + 2, max(60, shutil.get_terminal_size((200, 0)).columns)
    return "\n".join(
        textwrap.fill(text, width, initial_indent=name.ljust(indent), subsequent_indent=" " * indent)
        for name, text in described.items()
    )


def run(arguments: argparse.Namespace) -> None:
    models = shipped_models()
    if arguments.file is None:
        if arguments.target:
            raise UsageError("-o needs a model to copy", hint=f"name one of {listing(models, 20)}")
        described = {name: description(path) for name, path in models.items()}
        print(json.dumps({"models": described}) if arguments.json else _columns(described))
        return
    name = arguments.file.removesuffix(".mod")
    if name not in models:
        raise UsageError(f"no model '{name}' is shipped", hint=suggestion(name, models) or "periodyn models lists them")
    if arguments.target and arguments.target.exists():
        raise UsageError(f"{arguments.target} exists already", hint="choose another name, or remove it first")
    from periodyn.cli.delivery import deliver_text

    deliver_text(arguments, models[name].read_text(encoding="utf-8"), "model")
