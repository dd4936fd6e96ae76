"""`periodyn likelihood`"""

import argparse
from pathlib import Path

from periodyn.cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument(
        "--data", type=Path, metavar="FILE", help="a table with a column for each observed variable (the datafile)"
    )
    parser.add_argument("--observed", nargs="+", metavar="NAME", help="the observed variables (those of varobs)")
    options.add_first_season(parser)
    options.add_output(parser)


def run(arguments: argparse.Namespace) -> None:
    from periodyn.api.model import execution_of
    from periodyn.cli.delivery import deliver
    from periodyn.features.estimation.observations import Given
    from periodyn.features.estimation.options import options_at_estimation
    from periodyn.features.estimation.study import calibrated_study, sample_sentence
    from periodyn.output.records import Outcome, joined

    execution = execution_of(options.load_model(arguments))
    given = Given(arguments.data, arguments.observed, arguments.first_season)
    study = calibrated_study(execution, options_at_estimation(execution)[0], given)
    value, sample = study.problem.log_likelihood(study.start), study.problem.sample
    outcome = Outcome(
        (sample_sentence(study), f"Log-likelihood {value:.6f}"),
        data={
            "log_likelihood": value,
            "observed": sample.names,
            "periods": len(sample.values),
            "first_season": sample.first_season + 1,
        },
    )
    if arguments.out:
        from periodyn.commands.smoothing import smoothing_outcome
        from periodyn.features.estimation.reports.history import Smoothing
        from periodyn.results.selection import select_variables

        outcome = joined(outcome, smoothing_outcome(Smoothing.at_start(study, select_variables(study.program))))
    deliver(arguments, outcome, execution.notes)
