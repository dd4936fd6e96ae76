"""What the replication scripts share: published numbers beside computed ones, and a place for figures."""

import textwrap
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

FIGURES = Path("figures")
_WIDTH = 110


@dataclass(frozen=True)
class Beside:
    """A published table, and computed ones by label. Those may have more rows and columns than it has."""

    title: str
    published: pd.DataFrame
    """NaN where the paper prints nothing."""
    computed: dict[str, pd.DataFrame]
    decimals: int
    note: str = ""

    def gaps(self, label: str = "computed") -> pd.DataFrame:
        """Computed less published."""
        return self._matched(label) - self.published

    def __str__(self) -> str:
        versions = {"published": self.published} | {label: self._matched(label) for label in self.computed}
        rows = {
            (_label(row), label): version.iloc[position]
            for position, row in enumerate(self.published.index)
            for label, version in versions.items()
        }
        return formatted(self.title, pd.DataFrame(rows).T, self.decimals, self.note)

    def _matched(self, label: str) -> pd.DataFrame:
        return self.computed[label].loc[self.published.index, self.published.columns].astype(float)


def table(rows: dict[object, list[float | None]], columns: object) -> pd.DataFrame:
    """A table typed in row by row, with None for an empty cell."""
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=columns, dtype=float)


def published(name: str) -> pd.DataFrame:
    """A table of a paper, from published/NAME.csv beside this file."""
    return pd.read_csv(Path(__file__).with_name("published") / f"{name}.csv", index_col=0).astype(float)


def formatted(title: str, numbers: pd.DataFrame, decimals: int, note: str = "") -> str:
    body = (numbers.round(decimals) + 0.0).to_string(float_format=f"{{:.{decimals}f}}".format, na_rep="")
    return "\n".join([title, "-" * len(title), body, *textwrap.wrap(note, _WIDTH), ""])


def panels(heading: str, titles: list[str], across: int) -> tuple[Figure, list[Axes]]:
    down = -(-len(titles) // across)
    figure = Figure(figsize=(2.9 * across, 2.2 * down + 0.8), layout="constrained")
    figure.suptitle(heading)
    axes = [figure.add_subplot(down, across, index + 1) for index in range(len(titles))]
    for panel, title in zip(axes, titles, strict=True):
        panel.set_title(title, fontsize=10)
        panel.spines[["top", "right"]].set_visible(False)
        panel.axhline(0, color="0.8", linewidth=0.8)
    return figure, axes


def legend(figure: Figure) -> Figure:
    """Add the first panel's legend below the figure."""
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    return figure


def save(figure: Figure, name: str) -> None:
    """Write figures/NAME.png under the current folder."""
    FIGURES.mkdir(exist_ok=True)
    figure.savefig(FIGURES / f"{name}.png", dpi=150)
    print(f"Drew {FIGURES / name}.png")


def _label(row: object) -> str:
    return ", ".join(map(str, row)) if isinstance(row, tuple) else str(row)
