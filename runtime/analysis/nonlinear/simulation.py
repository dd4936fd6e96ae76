"""Paths under decision rules of order 2 or 3, with or without pruning."""

from collections.abc import Iterator

import numpy as np

from periodyn.errors import SolveError, counted
from periodyn.runtime.analysis.shocks import seasons_of
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.memory import require_memory
from periodyn.runtime.solve.higher_order.rules import DecisionRules, monomials, taylor_coefficients

_WORK_ENTRIES = 2**16
_EXPLOSIVE_GROWTH = 1e8


def simulate_nonlinear(
    rules: DecisionRules, shocks: Floats, first_season: int, pruning: bool, start: Floats | None = None
) -> Floats:
    """Levels (R, T, n) under `shocks` (R, T, m), whose first period falls in `first_season`.

    `start` (n,) is the period before, as a deviation from its season's deterministic steady state.
    """
    simulator = Simulator(rules, pruning)
    paths, _ = simulator.advance(simulator.initial_state(len(shocks), start), shocks, first_season)
    steady = rules.linear.steady
    paths += steady[seasons_of(first_season, shocks.shape[1], len(steady))]
    return paths


class Simulator:
    """The rules in the form that is quickest to evaluate, with each distinct monomial once.

    A simulation's state is (parts, R, k). Without pruning there is one part. With it there is one for each
    order, and a term of the rule is fed only the parts that keep it within the order of the solution (Kim,
    Kim, Schaumburg and Sims; Andreasen, Fernández-Villaverde and Rubio-Ramírez):

        y1 = g_z z1,  y2 = G x2 + (g_zz z1⊗z1 + g_σσ) / 2,
        y3 = G x3 + g_zz z1⊗(x2, 0) + g_zzz z1⊗z1⊗z1 / 6 + g_zσσ z1 / 2.
    """

    def __init__(self, rules: DecisionRules, pruning: bool) -> None:
        self._rules, self._pruning = rules, pruning
        linear = rules.linear
        self._states = linear.states
        self._n_seasons, self._n, m = linear.impact.shape
        self._k = len(linear.states)
        self._slope = np.concatenate([linear.transition, linear.impact], axis=2).transpose(0, 2, 1).copy()
        self._pairs, weights = monomials(self._k + m, 2)
        self._quadratic = [taylor_coefficients(term, self._pairs, weights) for term in rules.ghzz]
        self._triples, weights = monomials(self._k + m if rules.order == 3 else 0, 3)
        cubic_terms = () if rules.ghzzz is None else rules.ghzzz
        self._cubic = [taylor_coefficients(term, self._triples, weights) for term in cubic_terms]
        self._batch = max(64, _WORK_ENTRIES // max(1, self._pairs.shape[1], self._triples.shape[1]))

    def initial_state(self, replications: int, start: Floats | None = None) -> Floats:
        state = np.zeros((self._rules.order if self._pruning else 1, replications, self._k))
        if start is not None:
            state[0] = start[self._states]
        return state

    def advance(self, state: Floats, shocks: Floats, first_season: int) -> tuple[Floats, Floats]:
        """Deviations from the steady state (R, T, n) under `shocks` (R, T, m), and the state at the end."""
        replications, periods, m = shocks.shape
        require_memory(
            8 * replications * periods * (2 * self._n + 3 * self._k + 2 * m),
            f"simulating {counted(replications, 'path')} of {counted(periods, 'period')}",
            hint="ask for fewer periods or replications",
        )
        by_period = shocks.transpose(1, 0, 2)
        run = self._pruned if self._pruning else self._unpruned
        with np.errstate(all="ignore"):
            paths, final = run(state, by_period, first_season)
            self._refuse_explosion(paths, state, shocks)
        return paths.transpose(1, 0, 2), final

    def _unpruned(self, state: Floats, shocks: Floats, first_season: int) -> tuple[Floats, Floats]:
        periods, replications, _ = shocks.shape
        paths = np.empty((periods, replications, self._n))
        final = state.copy()
        for begin in range(0, replications, self._batch):
            own = slice(begin, begin + self._batch)
            x = state[0, own]
            for period in range(periods):
                season = (first_season + period) % self._n_seasons
                z = _by_factor(x, shocks[period, own])
                y = z.T @ self._slope[season] + self._second_order(season, z)
                if self._cubic:
                    y += self._third_order(season, z)
                paths[period, own] = y
                x = y[:, self._states]
            final[0, own] = x
        return paths, final

    def _pruned(self, state: Floats, shocks: Floats, first_season: int) -> tuple[Floats, Floats]:
        """Each part is linear given the lower ones, so its nonlinear terms take many periods at once."""
        periods, replications, _ = shocks.shape
        seasons = seasons_of(first_season, periods, self._n_seasons)
        paths = np.zeros((periods, replications, self._n))
        parts: list[Floats] = []
        for start in state:
            part = np.empty((periods + 1, replications, self._k))
            part[0] = start
            for season, when, which in self._batches(seasons, replications):
                forcing = self._forcing(season, shocks[when, which], [x[when, which] for x in parts])
                paths[when, which] += forcing
                part[when + 1, which] = forcing[:, self._states]
            self._accumulate(part, seasons)
            parts.append(part)
        lagged = sum(parts[1:], parts[0])[:-1]
        for offset, season in enumerate(seasons[: self._n_seasons]):
            own = slice(offset, None, self._n_seasons)
            paths[own] += lagged[own] @ self._slope[season, : self._k]
        return paths, np.stack([part[-1] for part in parts])

    def _batches(self, seasons: Ints, replications: int) -> Iterator[tuple[int, Ints, Ints]]:
        """Every pair of a period and a replication, in batches that share a season."""
        for offset, season in enumerate(seasons[: self._n_seasons]):
            count = len(seasons[offset :: self._n_seasons]) * replications
            for begin in range(0, count, self._batch):
                year, which = np.divmod(np.arange(begin, min(count, begin + self._batch)), replications)
                yield int(season), offset + year * self._n_seasons, which

    def _forcing(self, season: int, shocks: Floats, lower_parts: list[Floats]) -> Floats:
        """All of the next part's rule but G x."""
        if not lower_parts:
            impact: Floats = self._slope[season, self._k :]
            return shocks @ impact
        z = _by_factor(lower_parts[0], shocks)
        if len(lower_parts) == 1:
            return self._second_order(season, z)
        z2 = _by_factor(lower_parts[1], np.zeros_like(shocks))
        i, j = self._pairs
        crossed: Floats = z.take(i, axis=0) * z2.take(j, axis=0) + z2.take(i, axis=0) * z.take(j, axis=0)
        return crossed.T @ self._quadratic[season] + self._third_order(season, z)

    def _accumulate(self, part: Floats, seasons: Ints) -> None:
        """Turn the forcing terms in part[1:] into the path x_t = h_s x_{t-1} + forcing_t."""
        transitions = list(self._slope[:, : self._k, self._states])
        for before, now, season in zip(part[:-1], part[1:], seasons.tolist(), strict=True):
            now += before @ transitions[season]

    def _second_order(self, season: int, z: Floats) -> Floats:
        terms: Floats = _products(z, self._pairs).T @ self._quadratic[season]
        terms += self._rules.ghs2[season] / 2
        return terms

    def _third_order(self, season: int, z: Floats) -> Floats:
        assert self._rules.ghzss is not None
        terms: Floats = _products(z, self._triples).T @ self._cubic[season]
        terms += z.T @ self._rules.ghzss[season].T / 2
        return terms

    def _refuse_explosion(self, paths: Floats, state: Floats, shocks: Floats) -> None:
        """An unpruned path counts as exploded long before it overflows, as it may end in between."""
        linear = self._rules.linear
        bound = float(np.finfo(float).max)
        if not self._pruning:
            impulse = _largest(linear.impact) * _largest(shocks) + _largest(self._rules.ghs2)
            bound = min(bound, _EXPLOSIVE_GROWTH * (1 + _largest(linear.steady) + _largest(state) + impulse))
        if _largest(paths) <= bound:
            return
        period = int(np.argmin((np.abs(paths) <= bound).all(axis=(1, 2)))) + 1
        raise SolveError(
            f"the simulation of order {self._rules.order} explodes in period {period:,}",
            hint="use smaller shocks" if self._pruning else "use the pruning option, or smaller shocks",
            reason="explosive",
        )


def _by_factor(states: Floats, shocks: Floats) -> Floats:
    """z as (q, R) with contiguous rows, which are much quicker to gather than columns."""
    return np.ascontiguousarray(np.concatenate([states.T, shocks.T]))


def _products(z: Floats, factors: Ints) -> Floats:
    products: Floats = z.take(factors[0], axis=0)
    for factor in factors[1:]:
        products *= z.take(factor, axis=0)
    return products


def _largest(values: Floats) -> float:
    return float(np.maximum(values.max(initial=0.0), -values.min(initial=0.0)))
