"""The functions of MATLAB, Octave and Dynare whose effects are known."""

from periodyn.dsl.expressions import FUNCTIONS, NUMERIC_FUNCTIONS
from periodyn.dsl.matlab.effects import Effects, on_parameters, on_settings, on_workspace

_NUMBERS = """
    Inf NaN accumarray all angle any atan2 bitand bitor blkdiag bounds cat chol circshift colon columns
    complex cond conj conv cross ctranspose cummax cummin cumprod cumsum cumtrapz deal deconv demean det
    diag diff dlyap dot double eig eigs eps eq expm eye false fft fftshift filter find flip fliplr flipud
    flops full ge gradient gt histc histcounts horzcat hypot i ifft imag ind2sub inf int32 int64 interp1
    interp2 interpn intersect inv ipermute isdiag isequal issymmetric j kron le length linsolve linspace ln
    logical logm logspace lt lu lyap meshgrid minus mldivide mpower mrdivide mtimes nan nchoosek ndgrid
    ndims ne nnz nonzeros norm normalize null numel ones ordqz orth pchip permute pi pinv plus poly polyfit
    polyval prod qr qz rank rcond rdivide realmax realmin repelem repmat rescale reshape roots rot90 rows
    schur setdiff setxor shiftdim single size sort sortrows sparse speye spline sqrtm squeeze sub2ind sum
    svd sylvester tabulate times toeplitz trace transpose trapz tril triu true uminus union unique vec
    vecnorm vertcat xor zeros
"""
_STATISTICS = """
    autocorr beta betacdf betainc betainv betaln betapdf betarnd chi2cdf chi2inv corr corrcoef cov detrend
    erfcinv gamcdf gaminv gammainc gampdf gamrnd geomean hpfilter ksdensity kurtosis lagmatrix logninv
    lognpdf lognrnd mean median mode movmean mvnpdf mvnrnd nanmax nanmean nanmin nanstd nansum normrnd
    prctile psi quantile rand randi randn randperm regress rng skewness std tcdf tinv unifrnd var xcorr
    zscore
"""
_TEXT_AND_CONTAINERS = """
    MException array2table blanks cell cell2mat cell2struct cell2table cellstr char class compose contains
    deblank endsWith exist fieldnames fields func2str getfield inputname int2str isa iscell iscellstr ischar
    iscolumn isempty isfield isfinite isinf iskeyword islogical ismatrix ismember isnan isnumeric isreal
    isrow isscalar isspace isstr isstring isstruct istable isvarname isvector lower mat2cell mat2str nargin
    narginchk nargout newline num2cell num2str optimget optimoptions optimset orderfields pad regexp regexpi
    regexprep rmfield setfield setstr sprintf sscanf startsWith str2double str2mat str2num strcat strcmp
    strcmpi strfind string strings strjoin strjust strmatch strncmp strncmpi strrep strsplit strtok strtrim
    struct struct2cell strvcat table table2array upper
"""
_SYSTEM = """
    addpath assert beep cd chdir clc clock computer copyfile cputime csvread csvwrite date datenum datestr
    datetime dbstop debug delete diary dir disp display dlmread dlmwrite dos echo edit error etime exit fclose
    feof fflush fgetl fgets fileparts filesep fopen format fprintf fread fscanf fullfile fwrite genpath
    getenv graphics_toolkit home importdata input isdir isfile isfolder ismac isoctave ispc isunix lasterr
    lasterror lastwarn license ls mfilename mkdir more movefile now path pause pkg printf profile putenv
    puts pwd quit readcell readmatrix readtable rehash rethrow rmdir rmpath save setenv system tempdir
    tempname textscan tic toc type unix ver verLessThan version warning which who whos writecell writematrix
    writetable xlsread xlswrite
"""
_PLOTS = """
    annotation area axes axis bar barh box boxplot caxis cla clabel clf close colorbar colormap contour
    contourf copyobj datetick drawnow errorbar exportgraphics figure fill findall findobj gca gcf get
    gobjects grid groot hgexport hist histogram hline hold imagesc ishandle ishold legend line linkaxes
    loglog mesh nexttile openfig orient patch pie plot plot3 plotyy print quiver rectangle saveas savefig
    scatter semilogx semilogy set sgtitle shading shg spy stairs stem subplot suptitle surf text tiledlayout
    title uipanel uistack view vline waitbar xlabel xlim xline xtickangle xtickformat xticklabels xticks
    ylabel ylim yline ytickformat yticklabels yticks yyaxis zlabel zlim zoom
"""
_DYNARE = """
    cellofchararraymaxlength check collect_latex_files datatomfile dates disp_dr disp_moments
    disp_steady_state disp_th_moments dseries dyn_figure dyn_latex_table dyn_saveas dynare_version dynasave
    dynatype dynsec2hms dyntable evaluate_planner_objective generate_trace_plots get_error_message get_mean
    get_param_by_name get_shock_stderr_by_name get_simul_replications irf isoctave kalman_transition_matrix
    kernel_density_estimate lyapunov_symm matlab_ver_less_than mh_autocorrelation_function
    mh_optimal_bandwidth model_diagnostics model_info octave_ver_less_than one_sided_hp_filter print_info
    resid rplot sample_hp_filter save_params_and_steady_state sbvar_global_identification_check
    set_dynare_seed simult_ skipline trace_plot user_has_matlab_license user_has_octave_forge_package
    varlist_indices ver_less_than write_latex_definitions write_latex_parameter_table
    write_latex_prior_table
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

_FILE_CHANGERS = """
    cd chdir copyfile csvwrite delete diary dlmwrite dos fopen movefile save system unix writecell writematrix
    writetable
"""
FILE_CHANGERS = frozenset(_FILE_CHANGERS.split())
"""After these, `load` may find something else than what lies beside the model file now."""

_CALLERS = """
    arrayfun bsxfun cellfun csminwel csolve dynare_solve feval fminbnd fmincon fminsearch fminunc fsolve
    fzero integral lsqnonlin quad quadgk quadl str2func structfun
"""
CALLERS = frozenset(_CALLERS.split())
"""Functions that are harmless but for the function that is their first argument."""

SETTERS: dict[str, Effects] = {
    **dict.fromkeys(("steady", *SOLVERS), on_settings("values")),
    **dict.fromkeys(("perfect_foresight_setup", "perfect_foresight_solver"), on_settings("paths")),
    **dict.fromkeys(("simul", "make_ex_", "make_y_"), on_settings("paths")),
    "set_shock_stderr_value": on_settings("covariance"),
    "load_params_and_steady_state": on_parameters("*") | on_settings("values"),
    **{
        f"send_{results}_to_workspace": on_workspace("*")
        for results in ("endogenous_variables", "exogenous_variables", "irfs")
    },
}
