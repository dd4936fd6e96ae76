"""report.html: one page that holds all that it shows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from urllib.parse import quote

from markupsafe import Markup

from periodyn.commands.table import COMMANDS
from periodyn.errors import PeriodynError, counted, listing
from periodyn.model_file import ModelFile
from periodyn.output.records import Outcome
from periodyn.report.calibration import Calibration, differences
from periodyn.report.figures import Picture
from periodyn.report.html.equations import closed_form_html, equations_html
from periodyn.report.html.markup import Content, element, folded, remark, style
from periodyn.report.html.outcomes import further_tables, heading_of, image_html, main_tables, summary_html
from periodyn.report.html.tables import calibration_html, long_names_of, names_html, table_html
from periodyn.runtime.model import CompiledModel
from periodyn.version import __version__

_MOST_EQUATIONS = 1000
_CELLS_IN_A_MAIN_TABLE = 6000
_CELLS_IN_A_FURTHER_TABLE = 2000
_CELLS_IN_ALL = 160_000
_IN_FILES = "the CSV files have all the numbers"
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


@dataclass(frozen=True)
class Run:
    file: ModelFile
    model: CompiledModel
    settings: Mapping[str, str]
    """The seed, and whatever else the call chose."""
    outcomes: Sequence[Outcome]
    calibrations: Sequence[Calibration]
    """As each outcome's command left it, and then as the run did."""
    pictures: Sequence[Picture]
    notes: Sequence[str]
    failure: PeriodynError | None
    script: str
    """The name of the generated module's file."""


def report_page(run: Run) -> str:
    name, sections = PurePath(run.file.program.file).name, list(_sections(run))
    links = [element("a", title, href=f"#section{index}") for index, (title, _) in enumerate(sections)]
    head = [
        element("meta", charset="utf-8"),
        element("meta", content=_POLICY, **{"http-equiv": "Content-Security-Policy"}),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", f"{name}: periodyn report"),
        style("display.css", "page.css"),
    ]
    body = [
        element("section", element("h2", title), content, id=f"section{index}")
        for index, (title, content) in enumerate(sections)
    ]
    parts = [element("header", element("h1", name), _facts(run)), element("nav", links), element("main", body)]
    page = element("html", element("head", head), element("body.periodyn", parts), lang="en")
    return f"<!DOCTYPE html>\n{page}\n"


def _facts(run: Run) -> Markup:
    program = run.file.program
    sizes = {"variable": program.variables, "shock": program.shocks, "parameter": program.parameters}
    facts = {
        "Model": listing(counted(len(names), noun) for noun, names in sizes.items()),
        **({"Seasons": _seasons(program.seasons)} if program.seasons[1:] else {}),
        "Made by": f"periodyn {__version__}",
        "Source": f"SHA-256 {run.file.digest}, after macros",
        **run.settings,
    }
    return element("dl", [[element("dt", key), element("dd", value)] for key, value in facts.items()])


def _seasons(seasons: Sequence[str]) -> str:
    return str(len(seasons)) if seasons[0].isdecimal() else listing(seasons, 12)


def _sections(run: Run) -> Iterator[tuple[str, Content]]:
    program, reference = run.file.program, _reference(run.outcomes)
    if run.failure:
        stopped = element("p", "The results below are those of the commands before this failure.")
        yield "The run stopped", [element("pre.failure", str(run.failure)), stopped]
    if run.notes:
        yield "Notes", element("ul", [element("li", note) for note in run.notes])
    when = heading_of(run.outcomes[reference]) if reference < len(run.outcomes) else "the run"
    calibration = calibration_html(program, run.calibrations[reference])
    yield "Calibration", [remark(f"As {when} left it."), element("div.tables", calibration)]
    brief: list[Content] = []
    for position, outcome in enumerate(run.outcomes):
        if outcome.digest or outcome.tables or outcome.plots:
            yield heading_of(outcome), _results(run, position, reference)
        else:
            brief += [element("p.title", heading_of(outcome)), summary_html(outcome)]
    if brief:
        yield "Other commands", brief
    yield "Equations and code", _equations(run)
    if program.steady_state_model:
        yield "Steady-state formulas", closed_form_html(program, run.model)


def _reference(outcomes: Sequence[Outcome]) -> int:
    """The first command that solves the model, or else the end of the run."""
    solving = {name for name, spec in COMMANDS.items() if spec.kind in ("perturbation", "foresight")}
    return next((i for i, outcome in enumerate(outcomes) if outcome.command in solving), len(outcomes))


def _equations(run: Run) -> Content:
    program = run.file.program
    seasons = " s(t) is the season of period t." if program.seasons[1:] else ""
    legend = (
        f"Each equation holds in expectation at t.{seasons} Beside it is the Python for its left side "
        f"less its right side, from {run.script}."
    )
    names = [names_html(program, "Variables", program.variables), names_html(program, "Shocks", program.shocks)]
    return [
        remark(legend),
        folded("Names and symbols", element("div.tables", names)),
        equations_html(program, _MOST_EQUATIONS, run.model),
    ]


def _results(run: Run, position: int, reference: int) -> Content:
    """A command's section. All commands share the page's room for numbers."""
    outcome, program = run.outcomes[position], run.file.program
    long_names, share = long_names_of(program), _CELLS_IN_ALL // len(run.outcomes)
    main = main_tables(outcome)
    main_cells = min(_CELLS_IN_A_MAIN_TABLE, share // max(1, len(main)))
    further_cells = min(_CELLS_IN_A_FURTHER_TABLE, share // max(1, 4 * len(outcome.tables)))
    changed = differences(run.calibrations[position], run.calibrations[reference], position > reference)
    changes = element("div.tables", calibration_html(program, changed))
    return [
        summary_html(outcome),
        folded(f"After this command, the calibration differs in {_names(changed)}", changes) if changed else "",
        element("div.tables", [table_html(table, main_cells, _IN_FILES, long_names) for table in main]),
        _figures([picture for picture in run.pictures if picture.outcome == position]),
        further_tables(outcome, further_cells, _IN_FILES, long_names),
    ]


def _names(calibration: Calibration) -> str:
    return listing(f"{kind} {', '.join(names)}".removeprefix("parameter ") for kind, names in calibration)


def _figures(pictures: Sequence[Picture]) -> Content:
    images = [image_html(picture.image, picture.title) for picture in pictures if picture.image]
    links = [[" ", element("a", p.file, href=quote(p.file))] for p in pictures if not p.image]
    return [element("div.figures", images), remark("In files beside this page:", links) if links else ""]
