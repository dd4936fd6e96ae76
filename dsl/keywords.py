"""The words that start a statement in Dynare 4 to 6, and ours, by the shape of what follows them."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


DECLARATIONS = _words(
    """var varexo varexo_det parameters trend_var log_trend_var model_local_variable
    predetermined_variables change_type seasons"""
)
VALUES_BLOCKS = _words("initval endval histval")
SHOCKS_BLOCKS = _words("shocks mshocks")
ROWS_BLOCKS = _words(
    """estimated_params estimated_params_init estimated_params_bounds matched_moments statistics
    homotopy_setup observation_trends shock_groups"""
)
UNREAD_BLOCKS = _words(
    """conditional_forecast_paths deterministic_trends epilogue estimated_params_remove filter_initial_state
    generate_irfs heteroskedastic_shocks init2shocks irf_calibration matched_irfs
    matched_irfs_weights moment_calibration occbin_constraints optim_weights
    osr_params_bounds pac_target_info ramsey_constraints svar_identification"""
)
BLOCKS = (
    VALUES_BLOCKS
    | SHOCKS_BLOCKS
    | ROWS_BLOCKS
    | UNREAD_BLOCKS
    | _words("model model_replace steady_state_model calibration verbatim")
)
"""Statements that run to an `end;`."""

LATEX_COMMANDS = _words(
    """write_latex_dynamic_model write_latex_original_model write_latex_static_model
    write_latex_steady_state_model"""
)
LATEX_FUNCTIONS = _words(
    "collect_latex_files write_latex_definitions write_latex_parameter_table write_latex_prior_table"
)
"""Commands that are MATLAB functions in Dynare, so they need no semicolon."""

COMMANDS = LATEX_COMMANDS | _words(
    """calib_smoother check conditional_forecast discretionary_policy
    dynare_sensitivity estimation evaluate_planner_objective extended_path forecast histval_file
    identification initial_condition_decomposition initval_file load_params_and_steady_state
    method_of_moments model_diagnostics model_info model_options model_remove occbin_graph occbin_setup
    occbin_solver occbin_write_regimes osr osr_params perfect_foresight_setup perfect_foresight_solver
    perfect_foresight_with_expectation_errors_setup perfect_foresight_with_expectation_errors_solver
    periods plot_conditional_forecast plot_shock_decomposition print_bytecode_dynamic_model
    print_bytecode_static_model ramsey_model ramsey_policy realtime_shock_decomposition resid rplot
    save_params_and_steady_state sensitivity shock_decomposition simul smoother2histval
    squeeze_shock_decomposition steady stoch_simul unit_root_vars var_remove varexobs varobs
    dynasave dynatype external_function lucas_critique seasonal_patterns"""
)
"""Statements of the form `name(options) names;`."""

UNREAD_COMMANDS = _words(
    """bvar_density bvar_forecast bvar_irf
    compilation_setup data det_cond_forecast dsample gmm_estimation markov_switching
    model_comparison ms_compute_mdd ms_compute_probabilities ms_estimation ms_forecast ms_irf ms_simulation
    ms_variance_decomposition pac_model planner_objective posterior_function prior_function sbvar set_time
    smm_estimation svar svar_global_identification_check trend_component_model var_estimation
    var_expectation_model var_model"""
)

KEYWORDS = DECLARATIONS | BLOCKS | COMMANDS | UNREAD_COMMANDS | {"sigma_e"}
"""In lower case. Dynare takes them in any case."""

BOUNDARIES = KEYWORDS | {"end"}
"""The words at which a statement that lacks its semicolon should have ended."""

RESERVED_NAMES = _words(
    """exp log ln log10 sqrt abs sign sin cos tan asin acos atan max min normcdf normpdf erf
    steady_state expectation end"""
)
"""Words that cannot be declared, in any case, as in every version of Dynare."""
