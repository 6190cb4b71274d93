"""One stock for several groups of positions, each under its own interval, and for other issues.

Their demands in a lead time are added up. Amounts are counted in the greatest number of pieces
that divides every job's and issue's. A position whose job takes three of those counts as three.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array, Numbers
from maintplan.life.counts import NEGLIGIBLE, NONE, Count, mixture
from maintplan.policies.base import LeadDemand
from maintplan.stock.joint import JointProblem
from maintplan.stock.rules import Stock


@dataclass(frozen=True)
class SharedStock(Stock):
    """A stock problem whose `demands` and `present` share are worked out already, by row.
    `lot` is the mean number of units that one demand takes; each sets off one order at most."""

    demands: Sequence[LeadDemand | None] = ()
    present: Numbers = 1.0
    lot: Numbers = 1.0

    @cached_property
    def joint(self) -> JointProblem:
        found = super().joint
        in_lots = (self._each(self.lot) > 1) & (found.rounds == 0)
        return replace(
            found,
            singles=np.where(in_lots, 0.0, found.singles),
            rounds=np.where(in_lots, found.singles / self.lot, found.rounds),
            round_size=np.where(in_lots, self.lot * found.batch, found.round_size),
        )

    @cached_property
    def lead_demand(self) -> dict[int, LeadDemand]:
        return {row: demand for row, demand in enumerate(self.demands) if demand}

    @cached_property
    def present_share(self) -> Array:
        return self._each(self.present)


class Stream(NamedTuple):
    """Demands of one kind. `at_random` is their amount in any lead time, and `ahead` the amount
    that comes before one unit of them within a lead time."""

    at_random: Count[int]
    ahead: Count[int]


def of_jobs(demand: LeadDemand, size: int) -> Stream:
    """Each job takes `size` units."""
    if size == 1:
        return Stream(demand.at_random, demand.further)
    place = Count(0, np.full(size, 1 / size))
    return Stream(demand.at_random.times(size), _sum(demand.further.times(size), place))


def of_issues(sizes: Array, expected: Array) -> Stream:
    """A compound Poisson stream, with `expected` issues of each size in a lead time. A size between
    two units is shared out between them, which keeps the mean."""
    whole, part = np.divmod(sizes, 1)
    cells, width = whole.astype(int), int(whole.max()) + 2
    rates = np.bincount(cells, expected * (1 - part), width)
    rates += np.bincount(cells + 1, expected * part, width)
    reach = sizes @ expected + 8 * math.sqrt(np.arange(width) ** 2 @ rates) + 8 * width
    length = 2 ** math.ceil(math.log2(reach))
    chances = np.fft.irfft(np.exp(np.fft.rfft(rates, length) - rates.sum()))
    at_random = _trimmed(Count(0, chances.clip(0)))
    larger = rates[:0:-1].cumsum()[::-1]
    return Stream(at_random, _sum(at_random, Count(0, larger / larger.sum())))


def together(streams: Sequence[Stream], batch: int, method: str) -> LeadDemand:
    """The streams are independent. A unit belongs to each in proportion to its mean."""
    if len(streams) == 1:
        return LeadDemand(streams[0].ahead, method, batch, streams[0].at_random)
    wholes = [stream.at_random for stream in streams]
    ahead = [
        reduce(_sum, (*wholes[:n], *wholes[n + 1 :]), stream.ahead)
        for n, stream in enumerate(streams)
    ]
    means = np.array([whole.moments()[0] for whole in wholes]) + 1e-300
    return LeadDemand(mixture(ahead, means), method, batch, reduce(_sum, wholes, NONE))


def _sum(a: Count[int], b: Count[int]) -> Count[int]:
    return Count(a.first + b.first, np.convolve(a.chances, b.chances))


def _trimmed(count: Count[int]) -> Count[int]:
    first, last = np.flatnonzero(count.chances > NEGLIGIBLE * 1e-3)[[0, -1]].tolist()
    return replace(count, first=count.first + first, chances=count.chances[first : last + 1])
