"""The options of the commands that filter data, by what becomes of them."""

from collections.abc import Collection
from dataclasses import replace

from periodyn.dsl.statements import Command
from periodyn.execution.execution import Execution
from periodyn.execution.options import ALGORITHM_OPTIONS, DISPLAY_OPTIONS, Options

_DATA = "datafile xls_sheet xls_range first_obs nobs first_season"
_DENSITY = "presample prefilter loglinear logdata lik_init diffuse_filter qz_criterium prior_trunc"
MEANING = frozenset({*_DATA.split(), *_DENSITY.split()})
"""They say what the data are and how they enter the likelihood."""

_SHOWING = frozenset(("nograph", "graph", "noprint", "print", *DISPLAY_OPTIONS))
_HOW_DYNARE_FILTERS = """kalman_algo lik_algo kalman_tol diffuse_kalman_tol riccati_tol fast_kalman_filter
    smoother_redux rescale_prediction_error_covariance use_univariate_filters_if_singularity_is_detected
    keep_kalman_algo_if_singularity_is_detected no_init_estimation_check_first_obs selected_variables_only"""
_ALWAYS_DONE = "smoother filtered_vars smoothed_state_uncertainty"
_NOT_PRODUCED = (
    *("filter_step_ahead", "filter_decomposition", "filter_covariance", "raftery_lewis_diagnostics"),
    *("moments_varendo", "contemporaneous_correlation", "conditional_variance_decomposition"),
)
"""Further outputs, on which no other number depends."""

FILTERING = frozenset(
    {*MEANING, *_SHOWING, *ALGORITHM_OPTIONS, *_NOT_PRODUCED, *f"{_HOW_DYNARE_FILTERS} {_ALWAYS_DONE}".split()}
)

_ESTIMATING = """order mode_compute mode_file mode_check cova_compute mh_replic mh_nblocks mh_drop mh_jscale
    mh_init_scale mh_tune_jscale mh_tune_guess mh_conf_sig conf_sig mcmc_jumping_covariance load_mh_file
    posterior_sampling_method sub_draws posterior_max_subsample_draws forecast bayesian_irf irf irf_shocks
    consider_only_observed dirname"""
_HOW_DYNARE_ESTIMATES = """optim silent_optimizer analytic_derivation analytic_derivation_mode huge_number
    use_penalized_objective_for_hessian posterior_sampler_options mh_recover load_results_after_load_mh
    plot_priors posterior_graph posterior_nograph no_posterior_kernel_density nodiagnostic taper_steps
    geweke_interval raftery_lewis_qrs mode_check_neighbourhood_size mode_check_symmetric_plots
    mode_check_number_of_points consider_all_endogenous consider_all_endogenous_and_auxiliary ar
    irf_plot_threshold"""

ESTIMATION = frozenset({*FILTERING, *_ESTIMATING.split(), *_HOW_DYNARE_ESTIMATES.split()})

_OTHER_LIKELIHOODS = (
    *("dsge_var", "endogenous_prior", "heteroskedastic_filter", "harvey_scale_factor", "particle.status"),
    *("partial_information", "ramsey_policy", "discretionary_policy", "occbin.likelihood.status"),
)
"""Fields of options_ that a line of MATLAB may have set."""

_FOR_ONE_COMMAND = ("mode_file", "parameter_set", "use_shock_groups", "init_state")


def read_options(command: Command, execution: Execution, known: Collection[str]) -> tuple[Options, Options]:
    """The options in force, which include those of earlier commands, and the command's own."""
    execution.state.require("setting", ["options"], f"an option of {command.name}")
    own = Options.of(command, execution.state, known, lasting=False)
    if command.name == "estimation" and own.integer("order", 1, least=1) > 1:
        raise own.error("order", "asks for a particle filter, which is not supported", "use order=1")
    for name in _NOT_PRODUCED:
        if name in own:
            execution.note(f"the option {name} is not supported; no other result depends on it")
    lasting = tuple(option for option in command.options if option.name not in _FOR_ONE_COMMAND)
    options = Options.of(replace(command, options=lasting), execution.state, known)
    for name in _OTHER_LIKELIHOODS:
        if options.flag(name):
            raise options.error(name, "is not supported")
    return options, own


def options_at_estimation(execution: Execution) -> tuple[Options, Command | None]:
    """Bring the state to the file's first estimation, or to its end, for a call from outside the file."""
    command = execution.advance("estimation")
    if command and command.name == "estimation":
        wanted = tuple(option for option in command.options if option.name not in _NOT_PRODUCED)
        read_options(replace(command, options=wanted), execution, ESTIMATION)
    return Options.in_force(execution.state), command


def probability(options: Options, name: str, default: float) -> float:
    value = options.number(name, default, above=0)
    if value >= 1:
        raise options.error(name, "must be below 1")
    return value
