"""Demand in a lead time when all positions are replaced together, and each on failure.

What follows a demand depends on where in the block it falls, so the cases are: one of the planned
replacements, or a failure at each of a grid of phases. Given the phase, positions are independent.
"""

import math

import numpy as np

from maintplan.life.arrays import Array, Numbers
from maintplan.life.base import Lifetime
from maintplan.life.counts import NONE, Count, add_up, failures_by, from_tails, mixed_sum, mixture
from maintplan.life.renewal import renewal_curve
from maintplan.policies.base import Cases, LeadDemand

_PHASES = np.linspace(0, 1, 24)
_SLICES = np.linspace(0, 1, 17)


def block_demand(life: Lifetime, case: Cases, stop: float) -> LeadDemand:
    """The demand in one case's lead time. A block draws its spares as `stop` begins."""
    interval, window, units = float(case.interval), float(case.lead_time), int(case.units)
    period = stop + interval
    blocks = math.floor(window / period * (1 + 1e-12))
    turn = period * (blocks + 1) - window - stop  # windows after this phase see one block more
    split = min(max(turn, 0.0), interval)
    edges = np.unique(np.append(split * _PHASES, split + (interval - split) * _PHASES))
    stopped = np.unique(np.append(-stop * _SLICES[::4], min(max(turn, -stop), 0.0)))
    widths = np.diff(every := np.append(stopped[:-1], edges))
    start = np.append(-stop, every[:-1] + widths / 2)  # a planned demand, and then each phase
    passed, phase = blocks + (start > turn), np.maximum(start, 0.0)
    before = np.maximum(np.minimum(start + window, interval) - phase, 0.0)
    after = np.where(passed > 0, np.maximum(start + window - passed * period, 0.0), 0.0)

    from_new, renewals = failures_by(life, min(window, interval)), renewal_curve(life, interval)
    # k or more failures fall in (u, v] if one falls at some x there and just k − 1 follow it.
    x = before[:, None] * _SLICES
    following = from_new(before[:, None] - (x[:, 1:] + x[:, :-1]) / 2)
    others = from_tails(np.einsum("px,pxk->pk", np.diff(renewals(phase[:, None] + x)), following))
    own, last, whole = from_new(
        np.stack([before, after, np.full_like(after, min(window, interval))])
    )
    later: list[tuple[Array, Numbers]] = [(whole, units * np.maximum(passed - 1, 0)), (last, units)]
    planned = 0 * passed if case.ahead else units * passed

    after_one: list[tuple[Array, Numbers]] = [(own, 1), (others, units - 1), *later]
    failures = np.append(0.0, np.maximum(np.diff(renewals(np.maximum(every, 0.0))), 0.0))
    further = mixed_sum(after_one, planned, failures) if failures.any() else NONE
    if not case.ahead:
        (first,) = add_up([(chances[:1], np.ravel(copies)[0]) for chances, copies in after_one])
        first = _plus_rest_of_block(Count(first.first + planned[0], first.chances), units)
        further = mixture([first, further], np.array([1.0, failures.sum()]))
    at_random = mixed_sum([(others, units), *later], planned, np.append(0.0, widths))
    method = "failures only" if case.ahead else "block schedule, all positions together"
    return LeadDemand(further, method, 1, at_random)


def _plus_rest_of_block(count: Count[int], units: int) -> Count[int]:
    """A planned demand is equally likely to be any of the block's, so 0 to units − 1 follow."""
    below = np.cumsum(np.r_[count.chances, np.zeros(units - 1)])
    return Count(count.first, (below - np.r_[np.zeros(units), below[:-units]]) / units)
