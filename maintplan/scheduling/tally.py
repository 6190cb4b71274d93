"""Counts by period, as means and as whole distributions, and adding them up."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from maintplan.life.arrays import Array, Numbers, Rows
from maintplan.life.counts import Count, padded, sum_of

_AT_ONCE = 32  # distributions that are added in one transform


def certain(counts: Array) -> Count[Rows]:
    return Count(np.rint(counts).astype(int), np.ones((len(counts), 1)))


def gamma_quantile(mean: Numbers, variance: Numbers, level: float) -> Rows:
    """About the quantile of a count that is too wide to hold whole: a gamma's with its moments."""
    scale = np.maximum(variance / np.maximum(mean, 1e-12), 1e-9)
    return np.rint(scale * special.gammaincinv(np.maximum(mean / scale, 1e-12), level)).astype(int)


def together(spreads: Sequence[Count[Rows]]) -> Count[Rows]:
    """The sum of independent counts."""
    if len(spreads) == 1:
        return spreads[0]
    if len(spreads) > _AT_ONCE:
        starts = range(0, len(spreads), _AT_ONCE)
        return together([together(spreads[at : at + _AT_ONCE]) for at in starts])
    total = sum_of(padded([spread.chances for spread in spreads]), np.ones(len(spreads)))
    return replace(total, first=total.first + sum(spread.first for spread in spreads))


class Detail(NamedTuple):
    """`planned_by_day` and `replaced_by_day` are running totals of the mean replacements that the
    calendar shows, and of all. `spread` is of replacements by period, and `whole` over them all."""

    planned_by_day: Array
    replaced_by_day: Array
    spread: Count[Rows]
    whole: Count[Rows]


class Tally(NamedTuple):
    """Means by period. `other_cost` is what inspections, shocks and the like cost."""

    planned: Array
    failures: Array
    other_cost: Array
    detail: Detail | None = None


def added(tallies: Sequence[Tally]) -> Tally:
    """The tally of independent positions together."""
    planned, failures, other_cost, details = zip(*tallies, strict=True)
    detail = None
    if details[0]:
        by_calendar, replaced, spreads, wholes = zip(*details, strict=True)
        detail = Detail(
            np.sum(by_calendar, 0), np.sum(replaced, 0), together(spreads), together(wholes)
        )
    return Tally(np.sum(planned, 0), np.sum(failures, 0), np.sum(other_cost, 0), detail)


def mixed(tallies: Sequence[Tally], chances: Array) -> Tally:
    """One of the tallies, each with its chance."""
    chances = chances / chances.sum()

    def mean(values: Sequence[Array]) -> Array:
        return chances @ np.array(values)

    def either(counts: Sequence[Count[Rows]]) -> Count[Rows]:
        first = np.min([count.first for count in counts], axis=0)
        width = max(int((c.first - first).max()) + c.chances.shape[1] for c in counts)
        found, rows = np.zeros((len(first), width)), np.arange(len(first))[:, None]
        for count, chance in zip(counts, chances, strict=True):
            places = (count.first - first)[:, None] + np.arange(count.chances.shape[1])
            found[rows, places] += chance * count.chances
        return Count(first, found)

    planned, failures, other_cost, details = zip(*tallies, strict=True)
    detail = None
    if details[0]:
        by_calendar, replaced, spreads, wholes = zip(*details, strict=True)
        detail = Detail(mean(by_calendar), mean(replaced), either(spreads), either(wholes))
    return Tally(mean(planned), mean(failures), mean(other_cost), detail)
