"""The `periodyn` command. A verb's module has `add_arguments(parser)` and `run(arguments)`.

Those modules import numpy and the rest inside `run`, so that --help and --version answer at once.
"""

import argparse
import gc
import io
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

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
_EXAMPLES = """examples:
  periodyn run liu1996 --out results     run a shipped model
  periodyn models tutorial -o my.mod     start a model of your own
  periodyn solve my.mod --set beta=0.98
  periodyn solve --help

exit status: 0 done, 1 a problem with the model or data, 2 a wrong call"""


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="periodyn",
        description="Compile, solve and estimate Dynare-style models, with or without seasons.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"periodyn {__version__}")
    verbs = parser.add_subparsers(dest="verb", metavar="VERB", required=True)
    for verb, summary in VERBS.items():
        own = verbs.add_parser(
            verb, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
        )
        if verb == chosen:
            import_module(f"periodyn.cli.{verb}").add_arguments(own)
    return parser


def console() -> NoReturn:
    """The entry point of a process, which can spare itself most garbage collections: they cost a fifth of its time."""
    gc.set_threshold(200_000, 30, 30)
    status = main()
    gc.freeze()
    sys.exit(status)


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)

    def work() -> None:
        verb = words[0] if words else ""
        if not verb:
            _parser("").print_help(sys.stderr)
            raise SystemExit(2)
        if verb not in VERBS and not verb.startswith("-"):
            hint = f"try: periodyn run {verb}" if verb.endswith(".mod") else suggestion(verb, VERBS)
            raise UsageError(f"there is no verb '{verb}'", hint=hint or "periodyn --help lists them")
        arguments = _parser(verb).parse_args(words)
        import_module(f"periodyn.cli.{arguments.verb}").run(arguments)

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
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit fails again
        return 141
    return 0


def _fail(error: PeriodynError, wants_json: bool) -> int:
    with suppress(BrokenPipeError):
        sys.stdout.flush()
        if wants_json:
            import json

            place = dict(zip(("file", "line", "column"), error.location or (None,) * 3, strict=False))
            print(json.dumps({"error": {"message": error.message, **place, "hint": error.hint}}), flush=True)
    print(error, file=sys.stderr)
    return 2 if isinstance(error, UsageError) else 1
