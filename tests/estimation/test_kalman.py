"""The filter and smoother against the joint Gaussian distribution of the whole sample, written out."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import block_diag

from periodyn.errors import SolveError
from periodyn.runtime.analysis.stationary import split_year
from periodyn.runtime.estimation.likelihood.density import log_likelihood
from periodyn.runtime.estimation.likelihood.diffuse import diffuse_start
from periodyn.runtime.estimation.likelihood.smoother import contributions, smooth
from periodyn.runtime.estimation.likelihood.state_space import Belief, Sample, StateSpace, initial_belief
from periodyn.runtime.solve.records import LinearSolution

N, M = 6, 3


def random_covariances(random, count, size):
    roots = random.normal(size=(count, size, size + 2))
    return roots @ roots.mT / size


def random_case(seed, seasons, periods, *, states=(0, 2, 3), roots=0, gaps=0.2, noise=0.1):
    random = np.random.default_rng(seed)
    k, observed = len(states), np.array([4, 2])
    transition = random.normal(size=(seasons, N, k)) * 0.35
    for root in range(roots):
        transition[:, list(states), root] = np.eye(k)[root]
    solution = LinearSolution(
        random.normal(size=(seasons, N)),
        np.array(states, dtype=int),
        transition,
        random.normal(size=(seasons, N, M)),
        random_covariances(random, seasons, M),
        (np.arange(k) < roots).astype(complex),
    )
    values = random.normal(size=(periods, 2)) * 2
    values[random.random(values.shape) < gaps] = np.nan
    sample = Sample(values, seed % seasons, ("a", "b"), tuple(map(str, range(1, periods + 1))))
    covariance = random_covariances(random, 1, k)[0] if k else np.zeros((0, 0))
    intercept = solution.steady[sample.seasons(seasons)][:, observed]
    errors = noise * random_covariances(random, seasons, 2)
    diffuse = (
        diffuse_start(solution, split_year(solution), observed, errors, seed % seasons, periods) if roots else None
    )
    return StateSpace(solution, observed, errors, initial_belief(covariance, diffuse), intercept, diffuse), sample


class Joint:
    """Everything as a linear function of [diffuse, x_0, u_1, v_1, u_2, v_2, ...]."""

    def __init__(self, space, sample):
        solution, k, self.r = space.solution, len(space.solution.states), int(space.solution.roots.real.sum())
        seasons = sample.seasons(len(space.noise))
        blocks = [block for s in seasons for block in (solution.covariance[s], space.noise[s])]
        self.prior = block_diag(np.zeros((self.r, self.r)), space.start.covariance, *blocks)
        unit = np.eye(len(self.prior))
        states = np.eye(k, self.r) @ unit[: self.r] + unit[self.r : self.r + k]
        self.shocks, self.errors = np.split(unit[self.r + k :].reshape(len(seasons), M + 2, -1), [M], axis=1)
        variables = []
        for s, shocks in zip(seasons, self.shocks, strict=True):
            variables.append(solution.transition[s] @ states + solution.impact[s] @ shocks)
            states = variables[-1][solution.states]
        self.variables = np.array(variables)
        present = ~np.isnan(sample.values)
        self.design = (self.variables[:, space.observed] + self.errors)[present]
        self.data = (sample.values - space.intercept)[present]
        self.covariance = self.design @ self.prior @ self.design.T
        self.regressors = self.design[:, : self.r]
        self.weighted = np.linalg.solve(self.covariance, self.regressors)
        self.precision = self.regressors.T @ self.weighted
        self.levels = np.linalg.solve(self.precision, self.weighted.T @ self.data)
        self.residual = self.data - self.regressors @ self.levels

    def log_density(self):
        determinants = np.linalg.slogdet(self.covariance)[1] + np.linalg.slogdet(self.precision)[1]
        squares = self.residual @ np.linalg.solve(self.covariance, self.residual)
        return -(len(self.data) * np.log(2 * np.pi) + determinants + squares) / 2

    def posterior(self):
        gain = np.linalg.solve(self.covariance, self.design @ self.prior).T
        by_levels = np.eye(len(self.prior))[:, : self.r] - gain @ self.regressors
        mean = gain @ self.data + by_levels @ self.levels
        variance = self.prior - gain @ self.design @ self.prior
        return mean, variance + by_levels @ np.linalg.solve(self.precision, by_levels.T)


@pytest.mark.parametrize("seasons", [1, 2, 4, 12, 52])
@pytest.mark.parametrize(
    "features", [{}, {"gaps": 0}, {"gaps": 0.97}, {"noise": 0}, {"states": ()}, {"roots": 1}, {"roots": 2}]
)
def test_likelihood_is_the_joint_density(seasons, features):
    space, sample = random_case(7, seasons, 113, **features)
    expected = Joint(space, sample).log_density()
    assert log_likelihood(space, sample) == pytest.approx(expected, abs=1e-8, rel=0)


def test_a_gap_longer_than_a_stretch():
    space, sample = random_case(3, 4, 200, gaps=0)
    sample.values[100:171] = np.nan
    assert log_likelihood(space, sample) == pytest.approx(Joint(space, sample).log_density(), abs=1e-8, rel=0)


@pytest.mark.parametrize("roots", [0, 1])
def test_presample_is_conditioned_on(roots):
    space, sample = random_case(1, 4, 40, roots=roots)
    early = replace(sample, values=sample.values[:7])
    head = Joint(replace(space, intercept=space.intercept[:7]), early).log_density()
    expected = Joint(space, sample).log_density() - head
    assert log_likelihood(space, replace(sample, presample=7)) == pytest.approx(expected, abs=1e-8, rel=0)


@pytest.mark.parametrize("features", [{}, {"noise": 0}, {"states": ()}, {"roots": 1}, {"roots": 3, "gaps": 0.5}])
def test_smoother_is_the_conditional_distribution(features):
    space, sample = random_case(6, 4, 14, **features)
    sample.values[-3:] = np.nan
    found, joint = smooth(space, sample), Joint(space, sample)
    mean, variance = joint.posterior()
    np.testing.assert_allclose(found.variables, joint.variables @ mean, atol=1e-8)
    np.testing.assert_allclose(found.shocks, joint.shocks @ mean, atol=1e-8)
    np.testing.assert_allclose(found.errors, joint.errors @ mean, atol=1e-8)
    variances = ((joint.variables @ variance) * joint.variables).sum(axis=2)
    np.testing.assert_allclose(found.variances, variances, atol=1e-7)
    sample.values[9:] = np.nan
    earlier = joint.variables @ Joint(space, sample).posterior()[0]
    np.testing.assert_allclose([found.updated[8], found.predicted[9]], earlier[8:10], atol=1e-8)


def test_contributions_add_up_from_a_known_start():
    space, sample = random_case(2, 4, 12)
    space = replace(space, start=Belief(np.zeros((3, 1)), np.zeros((3, 3))))
    found = smooth(space, sample)
    parts = contributions(space.solution, sample.seasons(4), found.shocks)
    np.testing.assert_allclose(parts.sum(axis=2), found.variables, atol=1e-10)


def test_singularity_in_one_season_is_named():
    space, sample = random_case(0, 4, 30, states=(), gaps=0, noise=0)
    space.solution.covariance[2] = np.diag([1.0, 0, 0])
    with pytest.raises(SolveError, match=r"in period 3 the model fixes 'b' exactly, given a .*\n.*1 shock"):
        log_likelihood(space, sample)
