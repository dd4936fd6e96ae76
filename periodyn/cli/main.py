"""The `periodyn` command. A verb's module has `add_arguments(parser)` and `run(arguments)`.

Those modules import numpy and the rest inside `run`, so that --help and --version answer at once.
"""

import argparse
import errno
import gc
import io
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from periodyn.cli.parser import Parser
from periodyn.errors import PeriodynError, UsageError, suggestion
from periodyn.version import __version__

VERBS = {
    "run": "do what a model file says: print a digest, and with --out write tables, plots and a report",
    "check": "say what is wrong with a model, or that nothing is",
    "solve": "the steady state and standard deviations, by season",
    "simulate": "paths from random or given shocks",
    "foresight": "a perfect-foresight path",
    "likelihood": "the log-likelihood of data at the file's parameter values",
    "sweep": "solve over a grid or random draws of parameters",
    "compare": "policies side by side: one file under several values of a macro variable",
    "var": "a VAR whose coefficients depend on the season",
    "compile": "the generated Python module",
    "export": "a plain Dynare file with one copy of each variable for each season",
    "models": "list the shipped models, or copy one",
}
_COMMANDS = {
    **dict.fromkeys(("estimate", "estimation"), "estimation"),
    **dict.fromkeys(("irf", "moments", "plot", "stoch_simul"), "stoch_simul"),
    "steady": "steady",
}
"""What a user may take for a verb, and the command of a model file that does it."""
_EXAMPLES = """examples:
  periodyn run liu1996 --out results     run a shipped model
  periodyn models tutorial -o my.mod     start a model of your own
  periodyn solve my.mod --set beta=0.98
  periodyn solve --help

exit status: 0 done, 1 a problem with the model or data, 2 a wrong call"""


def _overview() -> Parser:
    parser = Parser(
        prog="periodyn",
        description="Compile, solve and estimate Dynare-style models, with or without seasons.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"periodyn {__version__}")
    verbs = parser.add_subparsers(title="verbs", metavar="VERB", required=True)
    for verb, summary in VERBS.items():
        verbs.add_parser(verb, help=summary)
    return parser


def _carry_out(verb: str, words: Sequence[str]) -> None:
    module, summary = import_module(f"periodyn.cli.{verb}"), VERBS[verb]
    parser = Parser(f"periodyn {verb}", description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False)
    parser.set_defaults(verb=verb)
    module.add_arguments(parser)
    module.run(parser.read(words))


def _no_verb(word: str) -> UsageError:
    if word.startswith("-"):
        return UsageError(f"a verb must come before {word}", hint="as in: periodyn run my.mod --out results")
    if word.endswith(".mod") or Path(f"{word}.mod").is_file():
        hint = f"try: periodyn run {word}"
    elif word in _COMMANDS:
        hint = f"write the command {_COMMANDS[word]} in the file, and use: periodyn run FILE --out results"
    else:
        hint = suggestion(word, VERBS) or "periodyn --help lists them"
    return UsageError(f"there is no verb '{word}'", hint=hint)


def collect_garbage_seldom() -> None:
    """A process of our own can spare itself most garbage collections: they cost a fifth of its time."""
    gc.set_threshold(200_000, 30, 30)


def console() -> NoReturn:
    collect_garbage_seldom()
    status = main()
    gc.freeze()
    sys.exit(status)


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)

    def work() -> None:
        if not words:
            _overview().print_help(sys.stderr)
            raise SystemExit(2)
        if words[0] in VERBS:
            _carry_out(words[0], words[1:])
        elif words[0] in ("-h", "--help", "--version"):
            _overview().parse_args(words[:1])
        else:
            raise _no_verb(words[0])

    return guarded(work, wants_json="--json" in words)


def guarded(work: Callable[[], None], wants_json: bool) -> int:
    """Do the work and give the exit status, with a message in place of any traceback that is not our bug."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        work()
        sys.stdout.flush()
    except PeriodynError as error:
        return _fail(error, wants_json)
    except MemoryError:
        return _fail(PeriodynError("the work does not fit in memory", hint="ask for less"), wants_json)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        _drop_output()
        return 141
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
        _drop_output()
        return _fail(PeriodynError("cannot write the output: the disk is full"), wants_json=False)
    return 0


def _drop_output() -> None:
    """Or the flush at exit fails again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _fail(error: PeriodynError, wants_json: bool) -> int:
    with suppress(BrokenPipeError):
        sys.stdout.flush()
        if wants_json:
            import json

            place = dict(zip(("file", "line", "column"), error.location or (None,) * 3, strict=False))
            print(json.dumps({"error": {"message": error.message, **place, "hint": error.hint}}), flush=True)
    print(error, file=sys.stderr)
    return 2 if isinstance(error, UsageError) else 1
