import numpy as np
import pytest
from numpy.testing import assert_allclose

import periodyn


def test_new_keynesian_responses_match_undetermined_coefficients():
    model = periodyn.load("new_keynesian")
    p = model.parameters.iloc[0]
    slack = 1 - p.beta * p.rho_v
    scale = 1 / (slack * (p.sigma * (1 - p.rho_v) + p.phi_x) + p.kappa * (p.phi_pi - p.rho_v))
    expected = np.outer(0.25 * p.rho_v ** np.arange(8), [-slack * scale, -p.kappa * scale])
    assert_allclose(model.solve().irf("e_v", 8, variables=["x", "pi"]), expected, rtol=1e-10)
    with pytest.raises(periodyn.SolveError) as caught:
        model.set(phi_pi=0.9).solve()
    assert caught.value.reason == "indeterminate"


def test_the_harvest_is_eaten_or_spoils_and_summer_weather_decides_its_size():
    solution = periodyn.load("harvest").set(cover=3).solve()
    steady = solution.steady_state
    assert_allclose(steady.c.sum() + 0.01 * steady.s.sum(), 12)
    assert_allclose(steady.s["aug"] / steady.c.mean(), 3)
    assert steady.p.idxmin() == "sep"
    weather = solution.irf("e_z", 12).loc["e_z", "jul"]
    assert_allclose(weather.h, [0, 0, 8 * 0.04, 4 * 0.04, *[0] * 8], atol=1e-12)
    assert weather.p[1] < 0
