"""Handing a verb's results to the user."""

import argparse
import io
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import TypeVar

from periodyn.errors import UsageError, counted, listing
from periodyn.files import write_whole
from periodyn.output.as_json import json_text
from periodyn.output.progress import Progress, progress_bar
from periodyn.output.records import Outcome

Item = TypeVar("Item")


def print_notes(notes: Iterable[str]) -> None:
    sys.stdout.flush()
    for note in notes:
        print(f"note: {note}", file=sys.stderr)


def show(arguments: argparse.Namespace, outcome: Outcome) -> None:
    if not arguments.json:
        from periodyn.output import terminal

        terminal.show(outcome)


def mention_unsaved(arguments: argparse.Namespace, outcomes: Sequence[Outcome]) -> None:
    """Dynare opens its figures in windows, so its users look for them."""
    tables = [table.name for outcome in outcomes for table in outcome.tables]
    if tables and not arguments.json:
        figures = sum(len(outcome.plots) for outcome in outcomes)
        parts = ["the impulse responses"] * ("irf" in tables) + [counted(figures, "figure")] * bool(figures)
        print(f"Add --out DIR for {listing([*parts, 'all tables', 'a report'])}.")


def write_out(
    arguments: argparse.Namespace, outcomes: Sequence[Outcome], extra: Mapping[str, str | bytes] | None = None
) -> list[str]:
    """Write to the folder of --out, if there is one; gives the notes that arise."""
    if arguments.out is None:
        return []
    from periodyn.output.folder import OutputFolder, outcome_files

    folder = OutputFolder(arguments.out, f"{arguments.verb} {Path(arguments.file).stem}")
    files = outcome_files(outcomes, arguments.figures, arguments.latex)
    with progress_bar("Writing files") as progress:
        written = folder.write(_counting(chain(files, (extra or {}).items()), progress))
    if not arguments.json:
        reports = [f"; start with {arguments.out / name}" for name in written if name.endswith(".html")]
        print(f"Wrote {counted(len(written), 'file')} to {arguments.out}{''.join(reports)}")
    return folder.notes


def _counting(items: Iterable[Item], progress: Progress) -> Iterator[Item]:
    for done, item in enumerate(items):
        progress(done, None)
        yield item


def deliver(arguments: argparse.Namespace, outcome: Outcome, notes: Sequence[str] = ()) -> None:
    """The outcome of a verb that has one: its digest or its `data` as JSON, its files, and the notes."""
    show(arguments, outcome)
    notes = [*notes, *write_out(arguments, [outcome])]
    if arguments.json:
        print(json_text({**outcome.data, "notes": notes}))
    print_notes(notes)


def deliver_text(arguments: argparse.Namespace, text: str, key: str, notes: Sequence[str] = ()) -> None:
    """A file's text, to the place that -o names or else to standard output."""
    target: Path | None = arguments.target
    if target is not None:
        source = Path(arguments.file)
        if target.exists() and any(path.exists() and target.samefile(path) for path in (source, Path(f"{source}.mod"))):
            raise UsageError(f"-o would overwrite the model file {target}", hint="choose another name")
        write_whole(target, text)
    if arguments.json:
        print(json_text({key: text, "notes": notes}))
    elif target is None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        sys.stdout.write(text)
    print_notes(notes)
