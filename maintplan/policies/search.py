"""The globally cheapest interval of any policy, from its cost rate alone.

A scan that follows the lifetime's own scale brackets every dip in the cost. Each dip is narrowed
down, and the best is compared with running to failure. There is no starting guess to go wrong.
"""

import math
from dataclasses import dataclass
from functools import singledispatch

import numpy as np

from maintplan.life.arrays import Array, ignore_float_errors
from maintplan.policies.base import Policy

LEAST_SAVING = 1e-9  # below this share, replacing early is no cheaper than running to failure

_DECADES = np.r_[3:15, 20, 40, 80]
_MULTIPLES = np.r_[10.0 ** -_DECADES[::-1], 1.5 ** np.arange(-14.3, 14), 10.0**_DECADES]
_HAZARDS = np.r_[0.0, 1e-9, 1e-6, 1e-4, 1.7 ** np.arange(-12, 8)]
_MOST_DIPS = 5
_EVEN = np.linspace(0, 1, 25)


@dataclass(frozen=True)
class TurningPoints:
    """Where a published cost curve turns. It does so only if `cost_ratio` is below `limit`."""

    cost_ratio: float
    limit: float
    holds: bool
    minimum: float | None
    maximum: float | None


@dataclass(frozen=True)
class Cheapest:
    """`interval` is infinite where running to failure is cheapest; `dip` is then any minimum.

    `idle_is_cheaper` flags a cost that is lower still as the interval shrinks to nothing, which
    happens when a planned stop costs less per time unit than running does.
    """

    interval: float
    cost_rate: float
    failure_cost_rate: float
    dip: tuple[float, float] | None
    idle_is_cheaper: bool
    scan: tuple[Array, Array]
    turning_points: TurningPoints | None = None


@ignore_float_errors
def scan(policy: Policy) -> tuple[Array, Array]:
    """Intervals close enough to bracket every dip in the cost rate, and that rate."""
    life, (shortest, longest) = policy.life, policy.search_range()
    t = np.concatenate(
        (life.mean * _MULTIPLES, life.age_at_hazard(_HAZARDS), policy.more_intervals())
    )
    t.sort()
    t = t[1:][(t[1:] > t[:-1] * (1 + 1e-6)) & (t[1:] > shortest) & (t[1:] < longest)]
    return t, policy.cost_rate(t)


@singledispatch
@ignore_float_errors
def cheapest(policy: Policy) -> Cheapest:
    (t, cost), failure, prices = scan(policy), float(policy.failure_cost_rate()), policy.prices
    # A dip is a fall and then a rise, perhaps with a plateau between them, as under slow shocks.
    change = cost[1:] / cost[:-1] - 1
    moves = (np.abs(change) > 1e-12).nonzero()[0]
    falls = change[moves] < 0
    dips = moves[:-1][falls[:-1] & ~falls[1:]].tolist()
    deepest = sorted(dips, key=lambda i: cost[i + 1])[:_MOST_DIPS]
    found = [_narrow(policy, t[i], t[i + 2]) for i in deepest]
    found += [
        (float(cost[i + 1]), float(t[i + 1]))
        for i in deepest
        if cost[i + 1] < min(found)[0] * (1 - 1e-9)
    ]
    least, at = min(found, default=(math.inf, 0.0))
    idle = bool(prices.preventive < prices.preventive_downtime * min(least, failure))
    if least < failure * (1 - LEAST_SAVING):
        return Cheapest(at, least, failure, None, idle, (t, cost))
    dip = (at, least) if failure * (1 + 1e-6) < least < math.inf else None
    return Cheapest(math.inf, failure, failure, dip, idle, (t, cost))


def _narrow(policy: Policy, low: float, high: float) -> tuple[float, float]:
    """The least cost between two intervals, and where it is.

    Comparing costs alone would stall at the square root of their rounding error. So as soon as
    the curve is plainly smooth, the answer is the minimum of the quartic through five points.
    """
    while True:
        step = math.log(high / low) / (len(_EVEN) - 1)
        t = low * (high / low) ** _EVEN
        cost = policy.cost_rate(t)
        best = int(cost.argmin())
        centre = min(max(best, 2), len(t) - 3)
        a, b, c, d, e = cost[centre - 2 : centre + 3].tolist()
        first, second = (8 * (d - b) - (e - a)) / 12, (16 * (d + b) - (e + a) - 30 * c) / 12
        third, fourth = (e - a) / 2 - (d - b), (e + a) - 4 * (d + b) + 6 * c
        smooth = step < 3e-3 and abs(third) < 0.02 * second and abs(fourth) < 2e-3 * second
        if smooth or 0 < second < 1e-12 * c:
            x = -first / second
            for _ in range(3 * smooth):
                x = -(first + x * x * (third / 2 + x * fourth / 6)) / second
            if abs(x) < 2:
                rise = x * (first + x * (second / 2 + x * (third / 6 + x * fourth / 24)))
                return c + rise, float(t[centre]) * math.exp(x * step)
        if step < 1e-11:  # a corner, such as the end of a failure-free period
            return float(cost[best]), float(t[best])
        low, high = t[max(best - 1, 0)], t[min(best + 1, len(t) - 1)]


@ignore_float_errors
def within(
    policy: Policy, best: Cheapest, shares: tuple[float, ...]
) -> list[tuple[float | None, float | None]]:
    """For each share, the unbroken range round the optimum that costs at most that much more.

    An open end is None. For running to failure the range is of long intervals, and where no
    interval comes that close both ends are None.
    """
    t, cost = best.scan
    centre = best.interval
    split, ts, costs = int(t.searchsorted(centre)), t.tolist(), cost.tolist()
    ceilings = [best.cost_rate * (1 + share) for share in shares]
    brackets = {}  # by (share, side): an interval inside the range and one outside it
    for n, ceiling in enumerate(ceilings):
        for side, outward in enumerate((range(split - 1, -1, -1), range(split, len(ts)))):
            inside = centre
            for i in outward:
                if costs[i] > ceiling:
                    if inside < math.inf:
                        brackets[n, side] = (inside, ts[i], ceiling)
                    break
                inside = ts[i]
    ends = dict(zip(brackets, _crossings(policy, list(brackets.values())), strict=True))
    return [(ends.get((n, 0)), ends.get((n, 1))) for n in range(len(shares))]


def _crossings(policy: Policy, brackets: list[tuple[float, float, float]]) -> list[float]:
    """Where the cost passes a ceiling between an interval below it and one above it."""
    if not brackets:
        return []
    inside, outside, ceiling = np.array(brackets).T
    rows = np.arange(len(brackets))
    for _ in range(2):
        t = inside[:, None] * (outside / inside)[:, None] ** _EVEN[::2]
        over = policy.cost_rate(t.ravel()).reshape(t.shape) - ceiling[:, None]
        first = (over[:, 1:] > 0).argmax(axis=1)
        inside, outside = t[rows, first], t[rows, first + 1]
    below, above = over[rows, first], over[rows, first + 1]
    crossings: list[float] = (inside + (outside - inside) * below / (below - above)).tolist()
    return crossings
