"""What an item's planned jobs and failures cost and take, from the orders.

Means are used, since costs add. An item with few orders leans on the plant's usual figures, and on
its own orders of the other kind: the logs of an item's two means are taken to be drawn from one
bivariate normal, whose moments the plant's items give (empirical Bayes).
"""

from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array, Mask, Numbers, Rows, ignore_float_errors
from maintplan.plant.events import Status, largest, medians
from maintplan.plant.exports import Orders
from maintplan.plant.positions import PartJobs, Places

STRAY = 10
"""An entry is left out if it is this many times both its item's median and the plant's."""

_BELOW_PARTS = 0.3  # of the orders; if more cost less than their parts, costs leave the parts out
_OFFSET = 0.1  # of the plant's mean, added before logs are taken, since 0 is a usual entry
# Until the plant shows otherwise: items differ by a factor of 1.6, and their two means go together.
_USUAL_SPREAD, _USUAL_WEIGHT = np.array([[0.25, 0.12], [0.12, 0.25]]), 2
_USUAL_SCATTER = 0.2  # the variance of one item's orders, over their mean squared


class Means(NamedTuple):
    """A row an item, and the columns planned and failure. `error` is each one's standard error,
    and `known` says of each kind whether any order shows it. If only one does, it stands for both.
    """

    mean: Array
    error: Array
    known: Mask


class JobCosts(NamedTuple):
    """What the orders show of each item's jobs.

    Attributes:
        labour: All of an order's cost but the item's own pieces.
        downtime_shown: For each kind, whether any order has downtime of its own.
        strays: The orders with an entry that was left out.
        without_parts: Whether the orders' costs turned out to be of labour alone.
    """

    labour: Means
    hours: Means
    downtime: Means
    downtime_shown: Mask
    strays: Rows
    without_parts: bool


@ignore_float_errors
def job_costs(
    places: Places, jobs: PartJobs, orders: Orders, prices: Array, labour_only: bool = False
) -> JobCosts:
    """The jobs of one planned order share its labour and its stop equally. A failure bears all of
    its order, other parts included. A kind of order that never shows downtime, as planned ones in
    SAP do not, is taken to stop the asset for its hours of work."""
    jobs = PartJobs._make(values[jobs.status != Status.REMOVED] for values in jobs)
    item, failed, order = places.item[jobs.place], jobs.status == Status.FAILED, jobs.order
    share, cell = 1 / np.bincount(order)[order], 2 * item + failed
    parts = np.bincount(order, jobs.pieces * np.nan_to_num(prices[item])).astype(float)[order]
    cost = np.where(orders.cost > 0, orders.cost, np.nan)[order]  # 0 is an order not yet settled
    below = (cost < 0.9 * parts).sum() > _BELOW_PARTS * np.isfinite(cost).sum()
    labour = cost if labour_only or below else np.maximum(cost - parts, 0)
    hours, downtime = (
        np.where(orders.hours > 0, orders.hours, np.nan)[order],
        orders.downtime[order],
    )
    shown = np.bincount(failed, downtime > 0, 2) > 0
    downtime = np.where(shown[failed.astype(int)], downtime, hours)
    strays = np.zeros(len(order), bool)

    def means(values: Array, floor: Numbers = 0.0) -> Means:
        stray = values * share > STRAY * np.fmax(
            _usual(cell, values * share, 2 * len(prices)), floor
        )
        strays[stray] = True
        return _means(cell, np.where(stray, np.nan, values * share), len(prices))

    # Without its price, an item's cheapest job stands in for that, so that a dear item with few
    # orders does not lean on cheap ones.
    priced, least = np.isfinite(prices), -largest(item, -labour * share, len(prices))
    known = np.isfinite(least) & ~priced
    least = np.where(known, least, np.median(least[known]) if known.any() else 0.0)
    with_price = means(np.where(priced[item], labour, np.nan), parts)
    without = means(
        np.where(priced[item], np.nan, np.maximum(labour - least[item] / share, 0)), least[item]
    )
    return JobCosts(
        labour=Means(
            np.where(priced[:, None], with_price.mean, without.mean + least[:, None]),
            np.where(priced[:, None], with_price.error, without.error),
            with_price.known | without.known,
        ),
        hours=means(hours),
        downtime=means(downtime),
        downtime_shown=shown,
        strays=np.unique(order[strays]),
        without_parts=bool(below and not labour_only),
    )


def _usual(cell: Rows, values: Array, cells: int) -> Array:
    """For each job, the greater of the plant's median for its kind, and its item's of several."""
    positive = np.where(values > 0, values, np.nan)
    several = np.bincount(cell, np.isfinite(positive), cells) > 1
    own = np.where(several, medians(cell, positive, cells), np.nan)
    return np.fmax(own[cell], medians(cell % 2, positive, 2)[cell % 2])


def _means(cell: Rows, values: Array, items: int) -> Means:
    cell, values = cell[np.isfinite(values)], values[np.isfinite(values)]
    n = np.bincount(cell, minlength=2 * items).reshape(items, 2)
    known = n.sum(axis=0) > 0
    if not values.any():
        return Means(np.zeros((items, 2)), np.zeros((items, 2)), known)
    offset = _OFFSET * values.mean()
    means = np.bincount(cell, values + offset, 2 * items).reshape(items, 2) / n
    squares = np.bincount(cell % 2, ((values + offset) / means.ravel()[cell] - 1) ** 2, 2)
    freedom = np.maximum(n - 1, 0).sum(axis=0)
    noise = np.log1p((squares + _USUAL_SCATTER) / (freedom + 1) / n)  # of each log mean
    logs = np.nan_to_num(np.log(means) + noise / 2)

    centre, spread = _across_items(logs, noise, n > 0)
    covariance = np.linalg.inv(np.linalg.inv(spread) + np.eye(2) / noise[:, None])
    shifts = np.einsum("ijk,ik->ij", covariance, (logs - centre) / noise)
    variance = np.einsum("ijj->ij", covariance)
    mean = np.exp(centre + shifts + variance / 2)
    error, mean = mean * np.sqrt(np.expm1(variance)), np.maximum(mean - offset, 0)
    mean[:, np.bincount(cell % 2, values, 2) == 0] = 0
    kinds = [0, 1] if known.all() else [int(known.argmax())] * 2
    return Means(mean[:, kinds], error[:, kinds], known)


def _across_items(logs: Array, noise: Array, seen: Mask) -> tuple[Array, Array]:
    """The mean and the covariance of the items' true log means, by the method of moments."""
    centre = (logs * seen).sum(axis=0) / np.maximum(seen.sum(axis=0), 1)
    apart, pairs = (logs - centre) * seen, seen.T @ seen.astype(float)
    products = apart.T @ apart - np.diag(np.where(seen, noise, 0).sum(axis=0))
    spread = (products + _USUAL_WEIGHT * _USUAL_SPREAD) / (np.maximum(pairs - 1, 0) + _USUAL_WEIGHT)
    sd = np.sqrt(np.maximum(spread.diagonal(), 0.01))
    together = np.clip(spread[0, 1] / sd.prod(), 0, 0.95)
    return centre, np.outer(sd, sd) * np.array([[1, together], [together, 1]])
