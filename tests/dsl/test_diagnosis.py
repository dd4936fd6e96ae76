import pickle
import random
import re

import pytest
from dsl.parsing import SEASONAL, read

from periodyn.errors import ModelError

LINES = SEASONAL.splitlines()
VALUES = "[0.1, 0.2, 0.3, 0.4]"
TAG = "name='capital'"
LAW = "k = rho*k(-1) + y + u;"

# What to replace, by what; then the line of the error, and words of its message and hint.
MISTAKES = [
    ("0.99", "0,99", 6, "decimal comma.*write 0.99"),
    ("0.01", "0,01", 23, "decimal comma"),
    ("0.99", "0.9, 1", 6, "unexpected ','.*an operator or the end"),
    ("0.01", "0.01, 0.01, 0.02, 0.01", 23, "needs square brackets"),
    ("seasons winter spring summer fall", "seasons 1 2 3 4", 1, "not a list of numbers"),
    ("seasons winter spring summer fall", "seasons = 4", 8, "'seasons 4;', with no '='"),
    ("beta rho;", "beta rho alpha;", 5, "remove it from the plain parameters line"),
    ("0.99", "", 6, "unexpected ';'.*a number, a name"),
    ("0.99", "[1, 2, 3, 4]", 6, "'beta' is not seasonal.*parameters.seasonal. beta"),
    ("0.99", "2*alpha", 6, "'alpha' has one for each season"),
    ("0.99", "rho(2)", 6, "'rho' is a parameter, not a function"),
    ("0.99", "steady_state(y)", 6, "only be used in the model block"),
    (VALUES, "[0.1, 0.2, 0.3]", 8, "3 values for 4 seasons"),
    (VALUES, "[0,1, 0,2, 0,3, 0,4]", 8, "8 values for 4 seasons.*with a point"),
    (VALUES, "[0,1 0,2 0,3]", 8, "decimal comma"),
    (VALUES, "[0.1; 0.2; 0.3; 0.4]", 8, "commas, not semicolons"),
    (VALUES, "[1, 2, 3, alpha]", 8, "each item of a list takes one value"),
    (LINES[0], "", 8, "4 values for 1 season.*'seasons 4;'"),
    (LINES[0], "seasons 0;", 1, "whole number from 1"),
    (LINES[0], "seasons 2.5;", 1, "whole number from 1"),
    (LINES[0], "seasons 99999;", 1, "whole number from 1"),
    (LINES[0], "seasons a b a;", 1, "two seasons are named 'a'"),
    (LINES[0], "season 4;", 1, "did you mean 'seasons'"),
    ("steady;", "seasons 4;", 26, "already declared at m.mod:1"),
    ("rho = 0.9", "k = 0.9", 7, "'k' is a variable.*initval"),
    ("rho = 0.9", "alpha(2) = 0.9", 7, r"alpha\[2\]"),
    ("rho = 0.9", "alpah[2] = 0.9", 7, "did you mean 'alpha'"),
    ("rho = 0.9", "rho[2] = 0.9", 7, "'rho' is not seasonal"),
    ("beta rho;", "beta;", 13, "unknown name 'rho'.*assigned but not declared"),
    ("var y k", "var y k beta", 4, "as a parameter here, but as a variable at m.mod:2"),
    ("beta rho", "beta rho alpha", 5, "other options at m.mod:4"),
    ("beta rho", "beta rho Exp", 4, "word of the language"),
    ("(seasonal)", "(sesonal)", 5, "did you mean 'seasonal'"),
    ("var y k", "vars y k", 2, "did you mean 'var'"),
    ("var y k", "var y $y k", 2, "two dollar signs"),
    ("var y k;", "var y k; trend_var A;", 2, "growth factor"),
    ("var y k;", "var y; var(deflator=A) k;", 2, "unknown name 'A'"),
    ("model;", "modle;", 9, "did you mean 'model'"),
    ("shocks;", "shock;", 22, "did you mean 'shocks'"),
    ("model;", "model(linaer);", 9, "did you mean 'linear'"),
    ("alpha*r", "alpah*r", 11, "unknown name 'alpah'.*did you mean 'alpha'"),
    ("alpha*r", "alpha(1-r)", 11, r"not a function.*alpha\*\("),
    ("alpha*r", "alpha r", 11, "nothing joins 'alpha' and 'r'"),
    ("alpha*r", "(alpha*r", 11, "never closed"),
    ("alpha*r", "alpha*r)", 11, "closes nothing"),
    ("alpha*r", "alpha**r", 11, "powers are written with"),
    ("alpha*r", "alpha^r^2", 11, "ambiguous"),
    ("alpha*r", "alpha[5]", 11, "no season '5'"),
    ("alpha*r", "alpha[0]", 11, "numbered from 1 to 4"),
    ("alpha*r", "alpha[sprng]", 11, "did you mean 'spring'"),
    ("alpha*r", "k[2]", 11, "'k' is not a parameter"),
    ("alpha*r", "k[-1]", 11, "take parentheses"),
    ("alpha*r", "k(t-1)", 11, r"k\(-1\)"),
    ("alpha*r", "k(-0.5)", 11, "whole number"),
    ("alpha*r", "r(-1)", 11, "cannot have a lead or lag"),
    ("alpha*r", "mean(r)", 11, "only parameters, and 'k' is a variable"),
    ("alpha*r", "[1, 2, 3, 4]", 11, "cannot stand in the model block"),
    ("alpha*r", "epx(r)", 11, "did you mean 'exp'"),
    ("alpha*r", "floor(r)", 11, "cannot be used in the model block"),
    ("alpha*r", "exp(0,5)", 11, "takes 1 argument, not 2.*with a point"),
    ("alpha*r", "normcdf(r, 1)", 11, "takes 1 or 3 arguments, not 2"),
    ("alpha*r", "α*r", 11, "greek small letter alpha"),
    ("alpha*r", "/* alpha", 11, "comment is never closed"),
    ("alpha*r", "EXPECTATION(r)", 11, "needs a period"),
    ("alpha*r", "pac_expectation(p)", 11, "pac_expectation operator is not supported"),
    ("y = alpha", "y == alpha", 11, "not an equation"),
    ("y = alpha", "y = 1 = alpha", 11, "a second '='"),
    ("beta*k(-1)", "beta*r", 10, "in terms of itself"),
    ("# r", "# rho = 1; # r", 10, "already declared as a parameter"),
    ("# r", "# r = 1; # r", 10, "already defined"),
    (TAG, "name='capital", 12, "quote is never closed"),
    (TAG, "season='1:2'", 9, "1 equation in seasons summer and fall for 2 variables"),
    (TAG, "seasons='1:2'", 12, "did you mean 'season'"),
    (TAG, "season=''", 12, "names no season"),
    (TAG, "static", 13, r"1 equation tagged \[static\] but 0"),
    (TAG, "dynamic", 13, r"0 equations tagged \[static\] but 1"),
    (LAW, "", 12, "no equation follows"),
    (LAW, f"{LAW}\n{LAW}", 9, "3 equations for 2 variables.*m.mod:14 repeats m.mod:13"),
    (LAW, f"{LAW} [bind='zlb'] k = 0;", 13, "OccBin"),
    ("var y k", "var y k c", 9, "2 equations for 3 variables.*'c' appears in no equation"),
    ("steady;", "var c; model; y = 2*k; end;", 26, "'c' appears in no equation"),
    ("steady;", "var c; ramsey_model;", 26, "ramsey_model is not supported"),
    ("steady;", "change_type(var) rho;", 26, "above the model block"),
    ("steady;", "model_remove('capital');", 26, "model_remove is not supported"),
    ("steady;", "model_replace('capitol'); k = 1; end;", 26, "did you mean 'capital'"),
    ("steady;", "verbatim;", 26, "verbatim block is never closed.*'stoch_simul' on line 27"),
    ("steady;", "Sigma_e = [1 0; 0 1];", 26, "not a triangle for 2 shocks"),
    ("steady;", "histval; k(1) = 1; end;", 26, r"k\(0\)"),
    ("steady;", "calibration; parameters y; k = 1; end;", 26, "'y' is a variable"),
    ("steady;", "calibration; parameters rho; kk = 1; end;", 26, "unknown name 'kk'"),
    ("steady;", "calibration; parameters rho; k = 1;", 26, "calibration block is never closed"),
    ("k = 1", "rho = 1", 16, "'rho' is a parameter.*initval"),
    ("y = 0", "y = k", 19, "'k' is used before.*line 20"),
    ("y = 0", "y = rhoo", 19, "did you mean 'rho'"),
    ("y = 0", "e = 0", 19, "'e' is a shock"),
    ("y = 0", "y = helper(rho)", 19, "external functions are not supported"),
    ("y = 0", "[y, k] = helper(rho)", 19, "external functions are not supported"),
    ("stderr 0.01", "stdev 0.01", 23, "did you mean 'stderr'"),
    ("stderr 0.01;", "", 23, "'stderr' or 'periods' is missing for 'e'"),
    ("stderr 0.01", "stderr [1, 2]", 23, "2 values for 4 seasons"),
    ("var e; stderr", "var e stderr", 23, "missing semicolon"),
    ("var u = 0.04", "var e = 0.04", 24, "already gives the stderr of e"),
    ("var u = 0.04", "var rho = 0.04", 24, "'rho' is a parameter"),
    ("var u = 0.04", "corr e, y = 0.4", 24, "no correlation of e and y"),
    ("stderr 0.01", "periods 1:2; values 1 2", 23, "2 values for 1 range"),
    ("stderr 0.01", "periods 1; values 0,5", 23, "with a point"),
    ("stderr 0.01", "periods 1:3; values [1, 2]", 23, "2 values for 3 periods"),
    ("stderr 0.01", "periods 1; values 2*rho", 23, "in parentheses"),
    ("stderr 0.01", "periods 3:1; values 1", 23, "a range rises"),
    ("stoch_simul", "stoch_simull", 27, "did you mean 'stoch_simul'"),
    ("order=1,", "order=1", 27, "missing comma before 'irf'"),
    ("irf=20)", "irf=20", 27, "never closed"),
    ("irf=20", "irf=", 27, "has no value"),
    ("irf=20", "hp_filter=6,25", 27, "decimal comma"),
    ("irf=20", "nobs=1:1e9", 27, "a range holds"),
    (") y k", ") y=1", 27, "unexpected '='.*';' should come"),
    (") y k", ") y kk", 27, "did you mean 'k'"),
]


def refusal(text):
    with pytest.raises(ModelError) as caught:
        read(text)
    return caught.value


@pytest.mark.parametrize(("old", "new", "line", "words"), MISTAKES)
def test_a_mistake_is_located_and_explained(old, new, line, words):
    assert old in SEASONAL
    error = refusal(SEASONAL.replace(old, new, 1))
    assert re.search(words, f"{error.message} {error.hint}", re.DOTALL), str(error)
    assert error.location.line == line
    assert error.hint


@pytest.mark.parametrize("at", [at for at, line in enumerate(LINES) if line.endswith(";")])
def test_a_missing_semicolon_is_shown_where_it_belongs(at):
    error = refusal("\n".join([*LINES[:at], LINES[at][:-1] + " // a comment", *LINES[at + 1 :]]))
    assert (error.message, error.location.line, error.location.column) == ("missing semicolon", at + 1, len(LINES[at]))


@pytest.mark.parametrize("following", ["(k) = 1;", "-k = 1;", "[static] k = 1;", "1/k = 1;", "exp(k) = 1;"])
@pytest.mark.parametrize("ending", ["e", "k(-1)", "2", "exp(e)"])
def test_a_missing_semicolon_is_found_whatever_starts_the_next_equation(ending, following):
    error = refusal(f"var y k; varexo e; model;\ny = {ending}\n{following}\nend;")
    assert (error.message, error.location.line) == ("missing semicolon", 2)


@pytest.mark.parametrize(("at", "opening"), [(13, 9), (16, 15), (20, 18), (24, 22)])
def test_a_missing_end_is_shown_at_its_block(at, opening):
    error = refusal("\n".join(LINES[:at] + LINES[at + 1 :]))
    assert "block is never closed" in error.message
    assert error.location.line == opening
    assert f"on line {at + 1}" in error.hint


@pytest.mark.parametrize("text", ["", "// nothing", "var x;"])
def test_a_file_needs_a_model(text):
    assert refusal(text).message == "the file has no model block"


EVERY_STATEMENT = (
    SEASONAL
    + """trend_var(growth_factor=rho) A $A$; var(deflator=A) z (long_name='z'); model(linear);
[season='1:2', name='z'] z = A*EXPECTATION(-1)(y(+1))*mean(alpha); [season='summer,4'] z = alpha[2]^-v|p; end;
Sigma_e = [1 0; (rho)]; histval; k(0) = oo_.steady_state(2); end; periods 20; set_dynare_seed(1);
shocks; var e; periods 1 2:3; values -1 [1 2]; corr e, u = 0.1; end; resid(1); dynasave(f.mat) y;
estimated_params; stderr e[2], , 0, inf; end; statistics; corr(hp(y)(-1), k)[2], 1; end;
calibration; parameters rho; [season='1'] y = 1; end; shock_groups; 'a' = e; end; optim_weights; y 1; end;
estimation(datafile=a.csv, nobs=[1:3 5], optim=('a', 1), first_obs=1990Q1) y; observation_trends; y (1); end;
model_replace('capital'); k = 1; end; verbatim; q = 1; end;
"""
)


def mutated(rng, pieces):
    pieces = list(pieces)
    for _ in range(rng.choice([1, 1, 2, 4])):
        at = rng.randrange(len(pieces))
        other = rng.choice(pieces if rng.random() < 0.6 else [*"()[],;:'\"$#|=.^-²\n\0", "/*", "1e999", "9" * 5000])
        pieces[at : at + rng.choice([0, 1, 1, 3])] = rng.choice([[], [other]])
    return "".join(pieces[: rng.randrange(len(pieces))] if rng.random() < 0.1 else pieces)


def test_mutated_text_gives_a_program_or_our_error():
    read(EVERY_STATEMENT)
    rng = random.Random(7)
    pieces = re.findall(r"\w+|\s+|.", EVERY_STATEMENT)
    outcomes = set()
    for _ in range(1500):
        try:
            pickle.dumps(read(mutated(rng, pieces)))
            outcomes.add("program")
        except ModelError as error:
            assert error.location, str(error)
            outcomes.add("error")
    assert outcomes == {"program", "error"}


@pytest.mark.parametrize(("written", "count"), [("alpha(4)", 1), ("alpha(+4)", 0), ("alpha[4]", 0), ("k(1)", 0)])
def test_a_lead_that_looks_like_a_season_is_pointed_out(written, count):
    warnings = read(SEASONAL.replace("alpha*r", f"{written}*r")).warnings
    assert ["write alpha[4] for that of season 4" in warning for warning in warnings] == [True] * count


def test_seasons_given_as_in_matlab_are_pointed_out():
    (warning,) = read("seasons = 4;\nvar x; model; x = 1; end;").warnings
    assert "gives the model no seasons" in warning
