"""A folder from which chains resume: `run.json`, and one `draws-N.npz` for each round from draw N on.

Rounds are only ever added, each whole or not at all, so a kill loses at most the round under way.
The archives hold plain arrays of numbers and are read without pickle.
"""

import hashlib
import io
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from periodyn.errors import DataError, UsageError
from periodyn.files import write_whole
from periodyn.runtime.estimation.bayes.chains import Round
from periodyn.runtime.estimation.bayes.mode import Mode
from periodyn.runtime.estimation.bayes.sampler import State

FORMAT, VERSION = "periodyn chains", 1
ANOTHER_FOLDER = "name another folder, or delete this one to start again"


@dataclass(frozen=True)
class Record:
    """What a run was, so that a later one can tell whether it is the same."""

    names: tuple[str, ...]
    settings: dict[str, Any]
    mode: Mode
    finished: int = 0
    """The length of the chains when a run last came to its end."""

    @property
    def seal(self) -> str:
        """Stamped on each round, so that one left by another run is never taken for this one's."""
        identity = [self.names, self.settings, self.mode.point.tolist(), self.mode.log_kernel]
        return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True)
class Checkpoint:
    folder: Path

    def record(self) -> Record | None:
        path = self.folder / "run.json"
        if not path.is_file():
            if self.folder.is_file() or any(self.folder.glob("draws-*.npz")):
                raise UsageError(f"{self.folder} is not a checkpoint folder", hint="name a new folder")
            return None
        try:
            stored = json.loads(path.read_text(encoding="utf-8"))
            if (stored["format"], stored["version"]) != (FORMAT, VERSION):
                found = f"'{stored['format']}' version {stored['version']}"
                raise DataError(f"{path} is {found}, but this periodyn reads version {VERSION}", hint=ANOTHER_FOLDER)
            names, peak = tuple(stored["names"]), stored["mode"]
            mode = Mode(
                np.array(peak["point"], dtype=float).reshape(len(names)),
                float(peak["log_kernel"]),
                np.array(peak["hessian"], dtype=float).reshape(len(names), len(names)),
                np.array(peak["on_bound"], dtype=bool).reshape(len(names)),
                bool(peak["converged"]),
            )
            return Record(names, dict(stored["settings"]), mode, int(stored["finished"]))
        except (OSError, ValueError, KeyError, TypeError):
            raise DataError(f"{path} is damaged, or not a checkpoint of periodyn's", hint=ANOTHER_FOLDER) from None

    def save_record(self, record: Record) -> None:
        mode = record.mode
        stored = {
            "format": FORMAT,
            "version": VERSION,
            "names": record.names,
            "settings": record.settings,
            "finished": record.finished,
            "mode": {
                "point": mode.point.tolist(),
                "log_kernel": mode.log_kernel,
                "hessian": [[x if np.isfinite(x) else None for x in row] for row in mode.hessian.tolist()],
                "on_bound": mode.on_bound.tolist(),
                "converged": mode.converged,
            },
        }
        write_whole(self.folder / "run.json", json.dumps(stored))

    def clear(self) -> None:
        for path in self.folder.glob("draws-*.npz"):
            path.unlink(missing_ok=True)

    def rounds(self, record: Record, draws: int) -> list[Round]:
        """The saved rounds up to `draws`. A missing or damaged one ends them, and is simply drawn again."""
        found: list[Round] = []
        while (first := found[-1].end if found else 0) < draws:
            try:
                with self._path(first).open("rb") as file, np.load(file, allow_pickle=False) as archive:
                    rows, columns = archive["rows"], [archive[name] for name in State._fields]
                    seal = str(archive["seal"])
            except (OSError, ValueError, KeyError, EOFError, TypeError, BadZipFile):
                break
            if seal != record.seal or not rows.size:
                break
            found.append(Round(first, rows, tuple(State(*fields) for fields in zip(*columns, strict=True))))
        return found

    def save_round(self, record: Record, finished: Round) -> None:
        columns: dict[str, Any] = dict(zip(State._fields, zip(*finished.states, strict=True), strict=True))
        buffer = io.BytesIO()
        np.savez_compressed(buffer, seal=record.seal, rows=finished.rows, **columns)
        write_whole(self._path(finished.first), buffer.getvalue())

    def _path(self, first: int) -> Path:
        return self.folder / f"draws-{first:09d}.npz"
