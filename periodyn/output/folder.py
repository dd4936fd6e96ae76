"""The folder that --out names. A list of what periodyn wrote there keeps it from touching anything else."""

import csv
import hashlib
import io
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from periodyn.errors import PeriodynError
from periodyn.files import write_whole
from periodyn.output.records import Outcome, Table

_LIST_NAME = ".periodyn-files.json"
_LIST_FORMAT = 1
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _cell(value: object) -> object:
    if isinstance(value, str):  # a spreadsheet would run such text as a formula
        return f"'{value}" if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    return "" if value != value else value


def csv_text(table: Table) -> str:
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(_cell, (*table.levels, *table.columns)))
    writer.writerows(map(_cell, (*row, *cells)) for row, cells in zip(table.rows, table.values.tolist(), strict=True))
    return buffer.getvalue()


def _safe(name: str) -> str:
    return re.sub(r"[^\w.-]", "_", name).lstrip(".")[-120:] or "_"


def prefixed(outcomes: Iterable[Outcome]) -> Iterator[tuple[str, Outcome]]:
    """A command's files are named after it; its second use gets the number 2."""
    uses: Counter[str] = Counter()
    for outcome in outcomes:
        uses[outcome.command] += 1
        number = str(uses[outcome.command]) if uses[outcome.command] > 1 else ""
        yield f"{outcome.command}{number}_" if outcome.command else "", outcome


def outcome_files(outcomes: Iterable[Outcome], figure_format: str, latex: bool) -> Iterator[tuple[str, str | bytes]]:
    for prefix, outcome in prefixed(outcomes):
        for table in outcome.tables:
            yield f"{prefix}{table.name}.csv", csv_text(table)
        for table in outcome.digest if latex else ():
            from periodyn.report.latex_tables import latex_table

            yield f"{prefix}{table.name}.tex", latex_table(table)
        for plot in outcome.plots if figure_format != "none" else ():
            from periodyn.output.style import drawn, figure_bytes

            yield f"{prefix}{plot.name}.{figure_format}", figure_bytes(drawn(plot), figure_format)
        yield from outcome.files.items()


class OutputFolder:
    """Replaces a file only if periodyn wrote it and nobody has changed it since."""

    def __init__(self, path: Path, owner: str) -> None:
        """`owner` names the verb and model, whose files from an earlier run are removed if now out of date."""
        self.path, self._owner = path, owner
        self.notes: list[str] = []
        try:
            path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise PeriodynError(f"cannot make the folder {path}: {error.strerror}") from None
        self._listed = self._read_list()

    def write(self, files: Iterable[tuple[str, str | bytes]]) -> list[str]:
        written: dict[str, str] = {}
        try:
            for wanted, content in files:
                data = content.encode(errors="replace") if isinstance(content, str) else content
                name = self._free_name(_safe(wanted), written)
                write_whole(self.path / name, data)
                written[name.casefold()] = name
                self._listed[name] = {"owner": self._owner, "sha256": hashlib.sha256(data).hexdigest()}
            self._remove_outdated(written)
        finally:
            write_whole(self.path / _LIST_NAME, json.dumps({"format": _LIST_FORMAT, "files": self._listed}, indent=1))
        return list(written.values())

    def _read_list(self) -> dict[str, dict[str, str]]:
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            files = json.loads((self.path / _LIST_NAME).read_bytes())["files"]
            return {name: dict(entry) for name, entry in files.items() if name == _safe(name)}
        return {}

    def _is_ours(self, name: str) -> bool:
        with suppress(OSError, KeyError):
            return self._listed[name]["sha256"] == hashlib.sha256((self.path / name).read_bytes()).hexdigest()
        return False

    def _free_name(self, wanted: str, written: Mapping[str, str]) -> str:
        """Names are compared without case, as on Windows and macOS."""
        name, number = wanted, 1
        while name.casefold() in written or ((self.path / name).exists() and not self._is_ours(name)):
            number += 1
            name = f"{Path(wanted).stem}-{number}{Path(wanted).suffix}"
        if name != wanted and wanted.casefold() not in written:
            self.notes.append(f"{wanted} is yours or was edited, so it was kept; the new one is {name}")
        return name

    def _remove_outdated(self, written: Mapping[str, str]) -> None:
        for name, entry in list(self._listed.items()):
            if entry.get("owner") == self._owner and name.casefold() not in written:
                if self._is_ours(name):
                    with suppress(OSError):
                        (self.path / name).unlink()
                del self._listed[name]
