"""The normal life, competing modes and mixtures, against scipy's distributions and quadrature."""

import itertools
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import integrate, stats

from maintplan.life import (
    CompetingModes,
    Exponential,
    Lifetime,
    LogLogistic,
    Mixture,
    Normal,
    Weibull,
)
from maintplan.life.arrays import layouts, stack
from maintplan.life.renewal import renewal_function
from maintplan.policies import Age, Prices
from maintplan.policies.search import cheapest

W = stats.weibull_min


def modes(*lives):
    return CompetingModes(tuple("abc"[: len(lives)]), lives)


CASES = {
    "normal": (Normal(5.0, 1.0), stats.truncnorm(-5, np.inf, 5, 1).sf),
    "wide normal": (Normal(5.0, 8.0), stats.truncnorm(-5 / 8, np.inf, 5, 8).sf),
    "modes": (
        modes(Weibull(0.6, 30.0), Weibull(4.0, 9.0)),
        lambda t: W.sf(t, 0.6, 0, 30) * W.sf(t, 4, 0, 9),
    ),
    "a location in a mode": (
        modes(Weibull(1.0, 30.0), Weibull(0.5, 2.0, 6.0)),
        lambda t: W.sf(t, 1, 0, 30) * W.sf(t, 0.5, 6, 2),
    ),
    "heavy tails": (
        modes(LogLogistic(1.5, 6.0), LogLogistic(1.8, 20.0)),
        lambda t: 1 / (1 + (t / 6) ** 1.5) / (1 + (t / 20) ** 1.8),
    ),
    "humps far apart": (
        Mixture((0.2, 0.8), (Weibull(9.0, 1.0), Weibull(25.0, 12.0))),
        lambda t: 0.2 * W.sf(t, 9, 0, 1) + 0.8 * W.sf(t, 25, 0, 12),
    ),
}


def area(function, start, end=np.inf):
    edges = [start, *(x for x in (1, 6, 12, 14, 100) if start < x < end), end]
    return sum(integrate.quad(function, *pair)[0] for pair in itertools.pairwise(edges))


@pytest.mark.parametrize("name", CASES)
def test_against_quadrature(name):
    life, r = CASES[name]
    t = np.array([0.9, 4.0, 6.5, 11.0])
    assert life.reliability(t) == pytest.approx(r(t), rel=1e-10)
    assert life.quantile(1 - r(t[[0, 3]])) == pytest.approx(t[[0, 3]], rel=1e-6)
    assert life.running_time(t) == pytest.approx([area(r, 0, x) for x in t], rel=1e-8)
    assert life.remaining_life(t[:3]) == pytest.approx([area(r, x) / r(x) for x in t[:3]], rel=1e-7)
    density = (r(t - 1e-5) - r(t + 1e-5)) / 2e-5
    assert np.exp(life.log_density(t)) == pytest.approx(density, rel=1e-5, abs=1e-10)
    assert life.hazard(t) == pytest.approx(density / r(t), rel=1e-5, abs=1e-10)
    assert life.mean == pytest.approx(mean := area(r, 0), rel=1e-8)
    assert life.variance == pytest.approx(2 * area(lambda u: u * r(u), 0) - mean**2, rel=1e-6)
    assert life.stretched(3.0).reliability(3 * t) == pytest.approx(r(t), rel=1e-10)


@pytest.mark.parametrize("name", CASES)
def test_a_stack_is_its_parts_even_at_the_ends(name):
    parts = [CASES[name][0].stretched(factor) for factor in (1.0, 0.3, 7.0)]
    assert len(set(layouts(parts))) == 1
    both, t = stack(parts), np.array([0, 1e-12, 2, 30, 1e9, np.inf]).reshape(2, 3, 1)
    for method in ("cumulative_hazard", "running_time", "age_at_hazard"):
        alone = np.concatenate([getattr(part, method)(t) for part in parts], axis=-1)
        assert not np.isnan(alone).any()
        assert getattr(both, method)(t) == pytest.approx(alone, rel=1e-9)
    assert both.variance == pytest.approx([part.variance for part in parts])
    assert both.running_time(np.inf) == pytest.approx(both.mean)


def test_a_young_normal_part_keeps_its_digits():
    assert Normal(5.0, 4.0).failure_probability(1e-14) == pytest.approx(
        1e-14 * stats.truncnorm.pdf(0, -1.25, np.inf, 5, 4), rel=1e-9, abs=0
    )


def test_a_tail_too_heavy_for_a_variance_has_none():
    @dataclass(frozen=True)
    class Lomax(Lifetime):
        shape: float

        def cumulative_hazard(self, t):
            return self.shape * np.log1p(t)

    assert stack([Lomax(1.8), Lomax(3.0)]).variance == pytest.approx([np.inf, stats.lomax.var(3)])


def test_which_mode_strikes_is_as_simulated():
    random = np.random.default_rng(1)
    lives = np.array([30 * random.weibull(0.6, 200_000), 9 * random.weibull(4, 200_000)])
    life, ends, first = CASES["modes"][0], lives.min(0), lives.argmin(0) == 0
    for age in (6.0, np.inf):
        assert life.failure_shares(age)[0] == pytest.approx(first[ends < age].mean(), abs=0.005)
    near = abs(ends - 6) < 0.2
    assert life.hazard_shares(6.0)[0] == pytest.approx(first[near].mean(), abs=0.02)


@pytest.mark.parametrize("name", ["a location in a mode", "humps far apart"])
def test_renewals_are_as_simulated(name):
    random, size = np.random.default_rng(1), (100_000, 12)
    if name == "humps far apart":
        weak = random.random(size) < 0.2
        lives = np.where(weak, random.weibull(9, size), 12 * random.weibull(25, size))
    else:
        lives = np.minimum(30 * random.weibull(1, size), 6 + 2 * random.weibull(0.5, size))
    counts = (lives.cumsum(1) < 13).sum(1)
    [found] = renewal_function(CASES[name][0], np.array([13.0]))
    assert found == pytest.approx(counts.mean(), abs=4 * stats.sem(counts))


def test_the_search_finds_the_lowest_of_several_dips():
    random, t = np.random.default_rng(1), np.geomspace(0.1, 200, 20_000)
    for _ in range(40):
        shares = tuple(random.dirichlet([0.7] * 3).tolist())
        lives = tuple(Weibull(random.uniform(3, 60), 10 ** random.uniform(0, 2)) for _ in shares)
        policy = Age(Mixture(shares, lives), Prices(1, 10 ** random.uniform(0.3, 2)))
        assert cheapest(policy).cost_rate <= policy.cost_rate(t).min() * (1 + 1e-8)


def test_many_ages_at_once_are_integrated_as_exactly_as_a_few():
    """Two exponential modes run for (1 − exp(−rate·t)) / rate."""
    life = CompetingModes(("a", "b"), (Exponential(100), Exponential(100 / 3)))
    ages = np.append(np.geomspace(1e-9, 1e5, 9000), [0, np.inf])
    assert life.running_time(ages) == pytest.approx(-np.expm1(-0.04 * ages) / 0.04, rel=1e-10)
