import numpy as np
import pytest
from scipy.optimize import rosen, rosen_hess

from periodyn.errors import SolveError
from periodyn.runtime.estimation.differences import hessian, jacobian
from periodyn.runtime.estimation.optimise import minimise


def unbounded(count):
    return np.full(count, -np.inf), np.full(count, np.inf)


@pytest.mark.parametrize("method", ["quasi-newton", "evolution"])
@pytest.mark.parametrize(("factor", "offset"), [(1.0, 0.0), (1e-9, 0.0), (1e6, 0.0), (1.0, -2000.0)])
def test_finds_rosenbrocks_minimum_at_any_scale(method, factor, offset):
    units = np.array([1e-3, 1.0, 50.0, 1.0])
    start = np.array([-1.2, 1.0, 0.5, 0.0]) * units
    found = minimise(lambda x: factor * rosen(x / units) + offset, abs(start), *unbounded(4), method=method)
    assert found.converged
    np.testing.assert_allclose(found.point / units, 1, atol=1e-3)


def test_stops_on_a_bound_without_crossing_it():
    def function(x):
        assert x[0] <= 0.5
        return rosen(x)

    found = minimise(function, np.array([-1.0, 1.0]), np.array([-2.0, -2.0]), np.array([0.5, 2.0]))
    assert found.converged
    np.testing.assert_allclose(found.point, [0.5, 0.25], atol=1e-5)


@pytest.mark.parametrize("rejection", [np.inf, np.nan])
def test_slides_along_the_edge_of_a_rejected_region(rejection):
    def function(x):
        return rejection if x.sum() > 1 else (x[0] - 2) ** 2 + (x[1] - 1) ** 2

    found = minimise(function, np.array([-3.0, 0.9]), *unbounded(2))
    np.testing.assert_allclose(found.point, [1, 0], atol=1e-3)


def test_says_when_it_runs_out_of_iterations():
    assert not minimise(rosen, np.array([-1.2, 1.0]), *unbounded(2), iterations=3).converged


def test_refuses_a_rejected_start():
    with pytest.raises(SolveError, match="starting point"):
        minimise(lambda x: np.inf, np.zeros(1), *unbounded(1))


@pytest.mark.parametrize(("upper", "tolerance"), [(np.inf, 1e-6), (0.7, 2e-3)])
def test_hessian_in_the_open_and_on_a_bound(upper, tolerance):
    point = np.array([0.7, 0.5, 0.0])
    found = hessian(lambda x: rosen(x) + 500, point, np.full(3, -np.inf), np.full(3, upper))
    np.testing.assert_allclose(found, rosen_hess(point), atol=400 * tolerance)


def test_jacobian_beside_a_rejected_region():
    def function(x):
        return np.array([x[0] * x[1], np.exp(x[1]) if x[1] <= 1 else np.nan])

    found = jacobian(function, np.array([2.0, 1.0]), *unbounded(2))
    np.testing.assert_allclose(found, [[1, 2], [0, np.e]], atol=1e-6)
