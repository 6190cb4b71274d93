"""What is believed of a part's lifetime once its records, and those of its list, are seen."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from maintplan.cores import in_batches
from maintplan.fitting.bayes.evidence import Evidence
from maintplan.fitting.bayes.grid import Grid, grid_of, points_at
from maintplan.fitting.bayes.pooling import learn
from maintplan.fitting.bayes.prior import ON_AN_INTERVAL, WITH_NO_INTERVAL, Prior
from maintplan.fitting.modes import FEWEST_FOR_A_SHAPE, POOLED, UNNAMED
from maintplan.life import CompetingModes, Lifetime, Weibull
from maintplan.life.arrays import Array, Numbers, combine, plain_numbers
from maintplan.life.doubt import WEARING_SHAPE

# Fibonacci numbers, which spread points most evenly over a square.
_STEPS = {55: 34, 233: 144, 4181: 2584}
FEW_DRAWS, USUAL_DRAWS, MANY_DRAWS = _STEPS
_TOGETHER = 200  # grids for one process


@dataclass(frozen=True)
class Subject:
    """A part to estimate.

    Attributes:
        interval: Today's; infinite if there is none.
        span: The length of its records. Parts with no interval share a prior if their `source`,
            and so this length, is the same.
        shape: A fixed one.
    """

    evidence: Evidence
    interval: float
    span: float
    source: Hashable = None
    shape: float | None = None
    by_mode: bool = False


@dataclass(frozen=True, eq=False)
class ModePosterior:
    """That of one failure mode, or of all failures as one."""

    name: str
    evidence: Evidence
    grid: Grid
    prior: Prior
    anchor: float
    shape: float | None

    @cached_property
    def _weights(self) -> Array:
        return self.grid.weights(self.prior)

    @cached_property
    def moments(self) -> Prior:
        return combine([self.grid.moments(self._weights)], lambda found: found[0].item())

    @property
    def life(self) -> Weibull:
        """The central one, at the posterior means of the log shape and the log mean life."""
        return plain_numbers(self._weibull(self.moments.shape.mean, self.moments.life.mean))

    @property
    def log_likelihood(self) -> float:
        """Of the central lifetime."""
        shape, mean = self.moments.shape.mean, self.moments.life.mean + math.log(self.anchor)
        return float(
            self.evidence.log_likelihood(np.full((1, 1), shape), np.full((1, 1), mean))[0, 0]
        )

    def at(self, first: Numbers, second: Numbers) -> Weibull:
        """See `points_at`."""
        return self._weibull(*points_at(self.grid, self._weights, first, second))

    def chance_of_shape_below(self, shape: float) -> float:
        if self.shape:
            return float(self.shape <= shape)
        by_shape, logs = self._weights.sum(axis=1), self.grid.log_shape[:, 0]
        return float(np.interp(math.log(shape), logs, by_shape.cumsum() - by_shape / 2, 0, 1))

    def _weibull(self, log_shape: Numbers, log_mean: Numbers) -> Weibull:
        shape = np.full_like(log_shape, self.shape) if self.shape else np.exp(log_shape)
        return Weibull(shape, self.anchor * np.exp(log_mean - special.gammaln(1 + 1 / shape)))

    @property
    def own_shares(self) -> tuple[float, float]:
        """Of the shape and of the mean life: the share of the prior's variance that the part's own
        records removed. For normal errors, that is their weight in the estimate."""
        found, prior = self.moments, self.prior
        shape, life = (
            max(1 - float(after.sd / before.sd) ** 2, 0.0)
            for after, before in ((found.shape, prior.shape), (found.life, prior.life))
        )
        return 0.0 if self.shape else shape, life


@dataclass(frozen=True, eq=False)
class Posterior:
    """`others` is the number of other parts from which its prior was learnt."""

    modes: tuple[ModePosterior, ...]
    others: int

    @cached_property
    def life(self) -> Lifetime:
        return self._together([mode.life for mode in self.modes])

    def _together(self, lives: Sequence[Lifetime]) -> Lifetime:
        if len(lives) == 1:
            return lives[0]
        return CompetingModes(tuple(mode.name for mode in self.modes), tuple(lives))

    def draws_by_mode(self, size: int) -> list[Weibull]:
        """Equally likely lifetimes that cover each mode's posterior evenly, as one stack."""
        n, found = np.arange(size), []
        for index, mode in enumerate(self.modes):
            order = np.random.default_rng(index).permutation(n) if index else n
            other = (order * _STEPS[size] + size // 2) % size  # so that none is in a corner
            found.append(mode.at((order + 0.5) / size, (other + 0.5) / size))
        return found

    def draws(self, size: int) -> Lifetime:
        return self._together(self.draws_by_mode(size))

    def random_draws(self, size: int, random: "np.random.Generator") -> Lifetime:
        return self._together([mode.at(*random.random((2, size))) for mode in self.modes])

    @cached_property
    def wear_chance(self) -> float:
        """That the shape, or that of any mode, is above WEARING_SHAPE."""
        return 1 - math.prod(mode.chance_of_shape_below(WEARING_SHAPE) for mode in self.modes)


def posteriors(subjects: Sequence[Subject]) -> list[Posterior]:
    """The parts learn their prior from one another. A mode of a part keeps the first prior."""
    wanted = [[(each, *mode) for mode in _modes(each)] for each in subjects]
    grids = iter(in_batches(_grids, [mode for modes in wanted for mode in modes], _TOGETHER))
    alone = [[_unpooled(*mode, next(grids)) for mode in modes] for modes in wanted]
    shared = [n for n, modes in enumerate(alone) if len(modes) == 1]
    groups = [
        (s.shape, None if s.interval < math.inf else (s.source, s.span))
        for s in map(subjects.__getitem__, shared)
    ]
    firsts = [alone[n][0] for n in shared]
    priors = learn([m.grid for m in firsts], [m.prior for m in firsts], groups) if shared else []
    found = [Posterior(tuple(modes), 0) for modes in alone]
    for n, mode, prior in zip(shared, firsts, priors, strict=True):
        found[n] = Posterior((replace(mode, prior=prior),), len(shared) - 1)
    return found


def _modes(subject: Subject) -> list[tuple[str, Evidence]]:
    """The one with the most failures first, and the rare ones together."""
    evidence = subject.evidence
    failures = evidence.failures_by_mode.most_common() if subject.by_mode else []
    groups = {name or UNNAMED: [name] for name, n in failures if n >= FEWEST_FOR_A_SHAPE}
    if rare := [name for name, n in failures if n < FEWEST_FOR_A_SHAPE]:
        groups.setdefault(POOLED if rare[1:] else rare[0] or UNNAMED, []).extend(rare)
    if len(groups) < 2:
        return [("", evidence)]
    return [(name, evidence.of_modes(names)) for name, names in groups.items()]


def _first_prior(subject: Subject) -> tuple[float, Prior]:
    """With its anchor."""
    if subject.interval < math.inf:
        return subject.interval, ON_AN_INTERVAL
    return subject.span, WITH_NO_INTERVAL


def _grids(modes: Sequence[tuple[Subject, str, Evidence]]) -> list[Grid]:
    return [grid_of(evidence, *_first_prior(each), each.shape) for each, _, evidence in modes]


def _unpooled(subject: Subject, name: str, evidence: Evidence, grid: Grid) -> ModePosterior:
    anchor, prior = _first_prior(subject)
    return ModePosterior(name, evidence, grid, prior, anchor, subject.shape)
