"""`periodyn compare`"""

import argparse
import warnings
from typing import TYPE_CHECKING

from periodyn.cli import options
from periodyn.errors import PeriodynWarning, UsageError

if TYPE_CHECKING:
    from periodyn.api.model import Model


def _choices(text: str) -> tuple[str, list[str]]:
    name, _, values = text.partition("=")
    words = [word.strip() for word in values.split(",")]
    if not name.strip() or not all(words):
        raise argparse.ArgumentTypeError(f"write NAME=a or NAME=a,b, not '{text}'")
    return name.strip(), words


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    meaning = "a macro variable and its values, the baseline first: policy=old,new"
    parser.add_argument("--over", type=_choices, metavar="NAME=VALUES", required=True, help=meaning)
    for flag, reader, form, meaning in (
        ("--equal", str, "TEXT", "a steady-state expression to hold at the baseline's value"),
        ("--instrument", _choices, "POLICY=NAMES", "the parameters that a policy adjusts to hold it"),
        ("--record", str, "TEXT", "a statistic such as 'std(log(y))'"),
        ("--consumption", str, "NAME", "the variable of the utility in which losses are measured"),
    ):
        parser.add_argument(flag, type=reader, metavar=form, help=meaning, action="append", default=[])
    parser.add_argument("--utility", metavar="TEXT", help="utility in one period, such as 'log(c) - n'")
    parser.add_argument("--discount", metavar="TEXT", help="the discount factor, such as beta")
    parser.add_argument("--recalibrate", action="store_true", help="solve the calibration again for each policy")
    options.add_output(parser)


def run(arguments: argparse.Namespace) -> None:
    from periodyn.api.policies import compare_policies
    from periodyn.cli.delivery import deliver
    from periodyn.output.records import Outcome, Table

    macro, values = arguments.over
    variants = {value: _with_definition(arguments, macro, value) for value in values}
    if len({model._file.digest for model in variants.values()}) < max(2, len(values)):
        hint = f'give two or more values that the file tells apart, as in @#if {macro} == "{values[0]}"'
        raise UsageError(f"the values of '{macro}' do not give different models", hint=hint)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PeriodynWarning)
        found = compare_policies(
            variants,
            equal=arguments.equal,
            instruments=dict(arguments.instrument),
            statistics=arguments.record,
            utility=arguments.utility,
            discount=arguments.discount,
            consumption=arguments.consumption or None,
            recalibrate=arguments.recalibrate,
        )
    frame, steady = found.table, found.steady_state()
    table = Table("policies", "Policies side by side", ("kind", "name"), list(frame.index), values, frame.to_numpy())
    levels = Table(
        "steady_state",
        "Steady state",
        ("policy", "season"),
        list(steady.index),
        list(steady.columns),
        steady.to_numpy(),
    )
    data = {
        "policies": {policy: {kind: frame.loc[kind, policy].to_dict() for kind, _ in table.rows} for policy in values}
    }
    outcome = Outcome(digest=(table if len(frame) else levels,), tables=(table, levels), data=data)
    deliver(arguments, outcome, list(dict.fromkeys(str(warning.message) for warning in caught)))


def _with_definition(arguments: argparse.Namespace, name: str, value: str) -> "Model":
    return options.load_model(argparse.Namespace(**vars(arguments) | {"defines": [*arguments.defines, (name, value)]}))
