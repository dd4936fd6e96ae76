"""The functions of MATLAB, Octave and Dynare whose effects are known."""

from periodyn.dsl.expressions import FUNCTIONS, NUMERIC_FUNCTIONS
from periodyn.dsl.matlab.effects import Effects, on_parameters, on_settings

_NUMBERS = """
    Inf NaN accumarray all angle any atan2 bitand bitor blkdiag cat chol circshift colon complex cond conj conv
    cross ctranspose cummax cummin cumprod cumsum cumtrapz deal deconv det diag diff dlyap dot double eig eigs
    eps expm eye false fft fftshift filter find flip fliplr flipud full gradient histc histcounts horzcat hypot
    i ifft imag ind2sub inf int32 int64 interp1 interp2 interpn intersect inv ipermute isequal j kron length
    linsolve linspace ln logical logm logspace lu lyap meshgrid minus mldivide mpower mrdivide mtimes nan
    nchoosek ndgrid ndims nnz nonzeros norm null numel ones ordqz orth pchip permute pi pinv plus poly polyfit
    polyval prod qr qz rank rcond rdivide realmax realmin repelem repmat reshape roots rot90 schur setdiff
    setxor shiftdim single size sort sortrows sparse speye spline sqrtm squeeze sub2ind sum svd times toeplitz
    trace transpose trapz tril triu true uminus union unique vec vertcat xor zeros columns rows
"""
_STATISTICS = """
    autocorr beta betacdf betainc betainv betaln betapdf betarnd chi2cdf chi2inv corr corrcoef cov detrend
    erfcinv gamcdf gaminv gammainc gampdf gamrnd geomean hpfilter ksdensity kurtosis lagmatrix logninv lognpdf
    lognrnd mean median mode movmean mvnpdf mvnrnd nanmax nanmean nanmin nanstd nansum normrnd prctile psi
    quantile rand randi randn randperm regress rng skewness std tcdf tinv unifrnd var xcorr zscore
"""
_TEXT_AND_CONTAINERS = """
    array2table blanks cell cell2mat cell2struct cell2table cellstr char class contains deblank endsWith exist
    fieldnames getfield inputname int2str isa iscell iscellstr ischar iscolumn isempty isfield isfinite isinf
    islogical ismatrix ismember isnan isnumeric isreal isrow isscalar isspace isstruct isvector lower mat2cell
    mat2str nargin narginchk nargout newline num2cell num2str optimget optimoptions optimset regexp regexpi
    regexprep rmfield setfield sprintf sscanf startsWith str2double str2num strcat strcmp strcmpi strfind string
    strjoin strmatch strncmp strncmpi strrep strsplit strtok strtrim struct struct2cell strvcat table
    table2array upper func2str
"""
_SYSTEM = """
    addpath assert beep cd clc clock computer copyfile cputime csvread csvwrite date datenum datestr dbstop
    delete diary dir disp display dlmread dlmwrite dos echo error etime exit fclose fflush fgetl fileparts
    filesep fopen format fprintf fscanf fullfile genpath getenv home importdata input isdir isfile isfolder ismac
    isoctave ispc isunix lasterr license ls mfilename mkdir more movefile now path pause pkg printf profile puts
    pwd quit readmatrix readtable rehash rethrow rmdir rmpath save system textscan tic toc type unix ver
    verLessThan version warning which who whos writematrix writetable xlsread xlswrite
"""
_PLOTS = """
    annotation area axes axis bar barh box caxis cla clabel clf close colorbar colormap contour contourf
    datetick drawnow errorbar exportgraphics figure fill findall findobj gca gcf get grid groot hgexport hist
    histogram hline hold imagesc legend line linkaxes loglog mesh nexttile orient patch plot plot3 plotyy print
    quiver rectangle saveas savefig scatter semilogx semilogy set sgtitle shading shg spy stairs stem subplot
    suptitle surf text tiledlayout title view vline waitbar xlabel xlim xline xtickangle xticklabels xticks
    ylabel ylim yline yticklabels yticks yyaxis zlabel zlim zoom
"""
_DYNARE = """
    cellofchararraymaxlength check collect_latex_files dates disp_dr disp_moments disp_steady_state dseries
    dyn_figure dyn_latex_table dyn_saveas dynare_version dynasave dynatype dyntable evaluate_planner_objective
    generate_trace_plots get_error_message get_mean get_param_by_name get_shock_stderr_by_name
    isoctave lyapunov_symm matlab_ver_less_than mh_autocorrelation_function model_diagnostics model_info
    octave_ver_less_than one_sided_hp_filter print_info resid rplot sample_hp_filter
    save_params_and_steady_state set_dynare_seed simult_ skipline trace_plot user_has_matlab_license
    user_has_octave_forge_package varlist_indices write_latex_definitions write_latex_parameter_table
    write_latex_prior_table irf
"""

SOLVERS = frozenset({"stoch_simul", "resol", "dynare_resolve", "evaluate_steady_state", "steady_"})
"""Dynare's functions that hand back the structures that they were given, with the steady state filled in."""

HARMLESS = frozenset(
    {
        *FUNCTIONS,
        *NUMERIC_FUNCTIONS,
        *(_NUMBERS + _STATISTICS + _TEXT_AND_CONTAINERS + _SYSTEM + _PLOTS + _DYNARE).split(),
    }
)
"""Functions that assign nothing but their outputs."""

_CALLERS = """
    arrayfun bsxfun cellfun csminwel csolve dynare_solve feval fminbnd fmincon fminsearch fminunc fsolve fzero
    integral lsqnonlin quad quadgk quadl str2func structfun
"""
CALLERS = frozenset(_CALLERS.split())
"""Functions that are harmless but for the function that is their first argument."""

SETTERS: dict[str, Effects] = {
    **dict.fromkeys(("steady", *SOLVERS), on_settings("values")),
    **dict.fromkeys(("perfect_foresight_setup", "perfect_foresight_solver"), on_settings("paths")),
    **dict.fromkeys(("simul", "make_ex_", "make_y_"), on_settings("paths")),
    "set_shock_stderr_value": on_settings("covariance"),
    "load_params_and_steady_state": on_parameters("*") | on_settings("values"),
    "send_endogenous_variables_to_workspace": Effects(workspace=frozenset("*")),
    "send_exogenous_variables_to_workspace": Effects(workspace=frozenset("*")),
    "send_irfs_to_workspace": Effects(workspace=frozenset("*")),
}
