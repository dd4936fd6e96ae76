"""`periodyn.break_test`: Andrews' tests for a break in some statistics at an unknown date."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from periodyn.data.reader import Source, read_dataset
from periodyn.features.statistics import subjects
from periodyn.features.statistics.breaks import DRAWS, TRIM, BreakOptions, Breaks, breaks_in_statistics
from periodyn.features.statistics.sources import Window
from periodyn.features.statistics.texts import Texts, labelled, names_in_texts, parse
from periodyn.output.frames import frame_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class BreakTest:
    """A break is dated by the last period before it."""

    def __init__(self, breaks: Breaks) -> None:
        self._breaks = breaks

    def __repr__(self) -> str:
        return f"{self._breaks.table().title}\n{self.table.to_string()}"

    @property
    def table(self) -> pd.DataFrame:
        """For each test: its largest value, that value's p-value and date, and critical values by percent."""
        return frame_of(self._breaks.table()).infer_objects()

    @property
    def paths(self) -> pd.DataFrame:
        """The three statistics at each date."""
        return frame_of(self._breaks.paths_table())

    def plot(self) -> "Figure":
        from periodyn.output.style import drawn

        return drawn(self._breaks.plot())


def break_test(
    data: Source,
    statistics: Texts,
    *,
    trim: float = TRIM,
    draws: int = DRAWS,
    seed: int = 0,
    window: Window | None = None,
    seasons: int | Sequence[str] | None = None,
    first_season: int | str | None = None,
    hac: str = "newey-west",
    hac_lags: int | None = None,
) -> BreakTest:
    """The sup-Wald, sup-LM and sup-LR tests that the statistics are the same throughout the data.

    `trim` is the least share of the sample on each side of a break. The p-values and critical values come from
    `draws` bootstrap samples without a break; with draws=0 they are asymptotic, and in short samples far off.
    The other arguments are those of `periodyn.statistics`.
    """
    texts = labelled(statistics)
    dataset = read_dataset(data, columns=names_in_texts(texts))
    long_run = subjects.long_run_of(hac, hac_lags)
    source, translator = subjects.of_data(dataset, texts, seasons, first_season, window, long_run)
    formulas = list(map(translator.statistic, parse(texts, translator.seasons)))
    return BreakTest(breaks_in_statistics(source, formulas, BreakOptions(trim, draws, seed)))
