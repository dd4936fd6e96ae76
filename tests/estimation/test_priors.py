import math

import pytest
from scipy.integrate import quad

from periodyn.errors import ModelError
from periodyn.runtime.estimation.bayes.priors import make_prior


@pytest.mark.parametrize(
    "arguments",
    [
        ("beta_pdf", 0.7, 0.1),
        ("BETA_PDF", 0.1, 0.3, -1, 1),
        ("gamma_pdf", 2.0, 0.5),
        ("gamma_pdf", 2.0, 0.5, 1),
        ("normal_pdf", -1.0, 0.4),
        ("uniform_pdf", 1.0, 0.5),
        ("inv_gamma_pdf", 0.5, 0.2),
        ("inv_gamma1_pdf", 1.5, 0.01, 1),
        ("inv_gamma2_pdf", 0.5, 0.2),
        ("weibull_pdf", 1.5, 0.3, 0.5),
    ],
)
def test_density_has_the_stated_mean_and_deviation(arguments):
    prior = make_prior(*arguments)
    cuts = [prior.lower, *(prior.quantile(p) for p in (1e-9, 0.3, 1 - 1e-9)), prior.upper]

    def moment(power, pieces=4):
        def integrand(x):
            return (x - arguments[1]) ** power * math.exp(prior.log_density(x))

        return sum(quad(integrand, cuts[at], cuts[at + 1])[0] for at in range(pieces))

    assert [moment(0), moment(1), moment(2)] == pytest.approx([1, 0, arguments[2] ** 2], abs=1e-7)
    assert moment(0, pieces=2) == pytest.approx(0.3)


@pytest.mark.parametrize("family", ["inv_gamma", "inv_gamma2"])
def test_an_infinite_deviation_is_the_limit_of_large_ones(family):
    infinite, large = (make_prior(family, 0.1, std).log_density(0.07) for std in (math.inf, 1e4))
    assert infinite == pytest.approx(large, abs=1e-8)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("beta", 0.5, 0.6), "standard deviation below 0.5"),
        (("beta", 1.5, 0.1), "between 0 and 1"),
        (("gamma", -1, 0.1), "its mean is -1"),
        (("normal", 0, 0), "standard deviation of 0"),
        (("normal", 0, None), "needs a mean and a standard deviation"),
        (("uniform", 0.5, 0.1, 0, 1), "either"),
        (("gama_pdf", 1, 1), "did you mean 'gamma'"),
    ],
)
def test_impossible_priors_are_refused(arguments, message):
    with pytest.raises(ModelError, match=message):
        make_prior(*arguments)
