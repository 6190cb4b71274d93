"""The parameter values that the records leave plausible.

One map serves both bounds and resampling. It takes a pair of standard normal scores to the
parameters whose signed likelihood-ratio roots are those scores: the first for the form, with the
level at its best, and the second for the level at that form. A circle of scores maps to a
likelihood-ratio contour, and the extremes of any quantity on it are that quantity's bounds.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from maintplan.fitting.estimate import LifeEstimate
from maintplan.fitting.likelihood import FORMS, Likelihoods
from maintplan.fitting.search import best_levels, crossing
from maintplan.life.arrays import Array, Rows, ignore_float_errors
from maintplan.life.base import LARGEST, Lifetime

LIKELIHOOD_RATIO = "likelihood ratio"
NORMAL = "normal approximation"
NO_FAILURES = "Weibayes, one-sided"

Bounds = tuple[float | None, float | None]

_ANGLES = np.linspace(0, 2 * np.pi, 40, endpoint=False)
_FIRST_FORMS = np.linspace(-1, 1, 13)
_NEARLY_NORMAL = 0.1  # standard errors, in logs, below which the two methods agree


class ParameterPoints(NamedTuple):
    """Parameter values. `at_edge` marks those that the search's range cut short."""

    level: Array
    form: Array
    at_edge: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Contour:
    """A ring of lifetimes, or the two ends of a range, as one Lifetime of arrays."""

    lives: Lifetime
    at_edge: NDArray[np.bool_]

    @ignore_float_errors
    def bounds(self, values: Array, positive: bool = True) -> Bounds:
        """The extremes of a quantity, from its values on the contour; None where it has none."""
        heights = np.log(values) if positive else values
        ends = (-self._top(-heights), self._top(heights))
        low, high = (
            (math.exp(end) if positive else end) if abs(end) < math.log(LARGEST) else None
            for end in ends
        )
        return low, high

    def _top(self, heights: Array) -> float:
        top = int(heights.argmax())
        if len(heights) == 2:
            return math.inf if self.at_edge[top] else float(heights[top])
        around = (top - 1, top, (top + 1) % len(heights))
        if any(map(self.at_edge.item, around)):
            return math.inf
        before, peak, after = map(heights.item, around)
        bend = 2 * peak - before - after
        return float(
            peak + (after - before) * (after - before) / (8 * bend) if 0 < bend < math.inf else peak
        )


def method_for(fitted: LifeEstimate) -> str:
    if not fitted.seen.failures:
        return NO_FAILURES
    return NORMAL if fitted.covariance.diagonal().max() < _NEARLY_NORMAL**2 else LIKELIHOOD_RATIO


def contour(fitted: LifeEstimate, confidence: float) -> Contour:
    """The contour on which each quantity's extremes are its two-sided bounds."""
    return contours([fitted], confidence)[fitted]


def contours(estimates: Iterable[LifeEstimate], confidence: float) -> dict[LifeEstimate, Contour]:
    """Each estimate's contour. Those of like samples are searched together, which is quicker."""
    found: dict[LifeEstimate, Contour] = {}
    alike: dict[Hashable, list[LifeEstimate]] = {}
    for fitted in estimates:
        if (method := method_for(fitted)) == NO_FAILURES:
            level, form, _ = points(fitted, np.array([[0, 0], [-7.0, special.ndtri(confidence)]]))
            found[fitted] = Contour(fitted.life_at(level, form), np.array([True, False]))
        else:
            key = fitted.likelihood.distribution, fitted.free, method, fitted.sample.layout
            alike.setdefault(key, []).append(fitted)
    for group in alike.values():
        angles = _ANGLES if group[0].free == 2 else np.array([-np.pi, np.pi]) / 2
        scores = special.ndtri((1 + confidence) / 2) * np.array([np.cos(angles), np.sin(angles)])
        if method_for(group[0]) == LIKELIHOOD_RATIO:
            rings = _by_likelihood_ratio(group, scores)
        else:
            rings = [points(fitted, scores) for fitted in group]
        for fitted, (level, form, at_edge) in zip(group, rings, strict=True):
            found[fitted] = Contour(fitted.life_at(level, form), at_edge)
    return found


@ignore_float_errors
def points(fitted: LifeEstimate, scores: Array) -> ParameterPoints:
    """The parameters for each column of (the form's score, the level's score)."""
    if (method := method_for(fitted)) == LIKELIHOOD_RATIO:
        return _by_likelihood_ratio([fitted], scores)[0]
    level, form, inside = _at_peak(fitted, scores.shape[1])
    if method == NO_FAILURES:  # no failures among an expected H has the probability exp(−H)
        return ParameterPoints(level + np.log(-special.log_ndtr(-scores[1])), form, inside)
    if fitted.free == 2:
        shift = fitted.covariance[1] / math.sqrt(fitted.covariance[1, 1])
        level, form = level + shift[0] * scores[0], form + shift[1] * scores[0]
    return ParameterPoints(level + _spread(fitted) * scores[1], form, inside)


def _at_peak(fitted: LifeEstimate, size: int) -> ParameterPoints:
    level, form = fitted.peak.point
    return ParameterPoints(np.full(size, level), np.full(size, form), np.zeros(size, bool))


def _spread(fitted: LifeEstimate) -> float:
    """The standard error of the level, at a given form."""
    return 1 / math.sqrt(fitted.peak.curvature[0, 0])


@ignore_float_errors
def _by_likelihood_ratio(group: Sequence[LifeEstimate], scores: Array) -> list[ParameterPoints]:
    likelihood = Likelihoods([fitted.likelihood.condensed for fitted in group])
    if group[0].free == 2:
        ridges = _along_ridges(group, likelihood, scores[0])
    else:
        ridges = [_at_peak(fitted, scores.shape[1]) for fitted in group]
    level, form, at_edge = map(np.concatenate, zip(*ridges, strict=True))
    rows, across = np.arange(len(group)).repeat(scores.shape[1]), np.tile(scores[1], len(group))
    tops = likelihood(level, form, rows)

    def excess(levels: Array, which: Rows) -> Array:
        drop = np.maximum(tops[which] - likelihood(levels, form[which], rows[which]), 0)
        return np.asarray(np.sqrt(2 * drop) - np.abs(across[which]))

    limits = np.where(across > 0, likelihood.levels[1], likelihood.levels[0])
    steps = 1.1 * np.array([_spread(fitted) for fitted in group])[rows] * across
    levels = crossing(excess, level, steps, limits)
    columns = (
        each.reshape(len(group), -1) for each in (levels, form, at_edge | (levels == limits))
    )
    return list(map(ParameterPoints, *columns))


def _along_ridges(
    group: Sequence[LifeEstimate], likelihood: Likelihoods, scores: Array
) -> list[ParameterPoints]:
    """For each estimate, the form with each score, at its best level."""
    level, form = np.array([fitted.peak.point for fitted in group]).T
    tops = likelihood(level, form, np.arange(len(group)))
    tables = [_ProfileTable(fitted, scores) for fitted in group]
    asking = {row: table.forms_to_try() for row, table in enumerate(tables)}
    while asked := {row: x for row, ask in asking.items() if (x := next(ask, None)) is not None}:
        sizes = list(map(len, asked.values()))
        forms, rows = np.concatenate(list(asked.values())), np.repeat(list(asked), sizes)
        starts = np.concatenate([tables[row].level_at(new) for row, new in asked.items()])
        levels = best_levels(likelihood, forms, starts, rows)
        depths = np.sqrt(2 * np.clip(tops[rows] - likelihood(levels, forms, rows), 0, 1e4))
        found = np.split(np.array([forms, levels, depths]), np.cumsum(sizes)[:-1], axis=1)
        for row, columns in zip(asked, found, strict=True):
            tables[row].add(columns)
    return [table.points() for table in tables]


class _ProfileTable:
    """The profile likelihood so far: rising forms, their best levels, and their depths' roots."""

    def __init__(self, fitted: LifeEstimate, scores: Array) -> None:
        self._fitted, self._scores = fitted, scores
        self._table = np.array([[fitted.peak.point[1]], [fitted.peak.point[0]], [0.0]])
        self._roots = np.zeros(1)

    def forms_to_try(self) -> Iterator[Array]:
        """Each batch must be added before the next is asked for."""
        fitted, form = self._fitted, self._fitted.peak.point[1]
        wanted = self._scores.min(), self._scores.max()
        reach = 1.3 * max(map(abs, wanted)) * min(1, math.sqrt(fitted.covariance[1, 1])) + 1e-3
        yield self._new(form + reach * _FIRST_FORMS)
        while len(short := np.flatnonzero(self._falls_short(*wanted))):
            yield self._new((form + np.outer(2 * short - 1, [1.3, 1.6, 2]) * reach).ravel())
            reach *= 2
        if fitted.seen.late_entries:  # the likelihood may then rise again towards a shape of 0
            yield self._new(np.linspace(FORMS[0], self._table[0, 0], 5))
        evenly = np.linspace(*wanted, 9)
        for _ in range(2):
            yield self._new(np.interp(evenly, self._roots, self._table[0]))

    def _new(self, forms: Array) -> Array:
        within = {min(max(form, FORMS[0]), FORMS[1]) for form in forms.tolist()}
        return np.array(sorted(within.difference(self._table[0].tolist())))

    def _falls_short(self, lowest: float, highest: float) -> list[bool]:
        """Whether the table could, and must, go further down, and further up."""
        forms, roots = self._table[0], self._roots
        return [
            forms[0] > FORMS[0] and roots[0] > lowest,
            forms[-1] < FORMS[1] and roots[-1] < highest,
        ]

    def add(self, columns: Array) -> None:
        """The roots are signed, and made to rise, so that a score finds its farthest form."""
        joined = np.concatenate([self._table, columns], axis=1)
        self._table = joined[:, joined[0].argsort()]
        centre, depths = self._table[0].searchsorted(self._fitted.peak.point[1]), self._table[2]
        below, above = map(np.minimum.accumulate, (depths[:centre], depths[centre:][::-1]))
        self._roots = np.concatenate([-below, above[::-1]])

    def level_at(self, forms: Array) -> Array:
        return np.asarray(np.interp(forms, self._table[0], self._table[1]))

    def points(self) -> ParameterPoints:
        forms = np.interp(self._scores, self._roots, self._table[0])
        at_edge = (self._scores < self._roots[0]) | (self._scores > self._roots[-1])
        return ParameterPoints(self.level_at(forms), forms, at_edge)
