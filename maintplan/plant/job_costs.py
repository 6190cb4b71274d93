"""What an item's planned jobs and failures cost and take, from the orders.

Means are used, since costs add. An item with few orders leans on the plant's usual figures, and on
its own orders of the other kind: the logs of an item's two means are taken to be drawn from one
bivariate normal, whose moments the plant's items give (empirical Bayes).
"""

from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array, Mask, Rows, ignore_float_errors
from maintplan.plant.events import Status, medians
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
    """`labour` is all of an order's cost but the item's own pieces. `strays` are the orders with an
    entry that was left out, and `without_parts` says that the orders' costs are of labour alone."""

    labour: Means
    hours: Means
    downtime: Means
    strays: Rows
    without_parts: bool


@ignore_float_errors
def job_costs(places: Places, jobs: PartJobs, orders: Orders, prices: Array) -> JobCosts:
    """The jobs of one planned order share its labour and its stop equally. A failure bears all of
    its order, other parts included. Where no downtime is given, it is the hours of work."""
    jobs = PartJobs._make(values[jobs.status != Status.REMOVED] for values in jobs)
    item, failed, order = places.item[jobs.place], jobs.status == Status.FAILED, jobs.order
    share = 1 / np.bincount(order)[order]
    parts = np.bincount(order, jobs.pieces * np.nan_to_num(prices[item]))[order]
    cost = np.where(orders.cost > 0, orders.cost, np.nan)[order]  # 0 is an order not yet settled
    without_parts = bool((cost < 0.9 * parts).sum() > _BELOW_PARTS * np.isfinite(cost).sum())
    labour = cost if without_parts else np.maximum(cost - parts, 0)
    hours, downtime = (values[order] for values in (orders.hours, orders.downtime))
    for kind in (failed, ~failed):
        if np.isnan(downtime[kind]).all():
            downtime[kind] = hours[kind]

    found, strays, cell = [], np.zeros(len(order), bool), 2 * item + failed
    for values, floor in ((labour * share, parts), (hours * share, 0), (downtime * share, 0)):
        stray = values > STRAY * np.fmax(_usual(cell, values, 2 * len(prices)), floor)
        found.append(np.where(stray, np.nan, values))
        strays |= stray
    # Without its price, an item's labour includes the item, and is not like the others'.
    priced = np.isfinite(prices)
    with_price, without = (
        _means(cell, np.where(each[item], found[0], np.nan), len(prices))
        for each in (priced, ~priced)
    )
    either = (
        np.where(priced[:, None], a, b) for a, b in zip(with_price[:2], without, strict=False)
    )
    return JobCosts(
        Means(next(either), next(either), with_price.known | without.known),
        _means(cell, found[1], len(prices)),
        _means(cell, found[2], len(prices)),
        np.unique(order[strays]),
        without_parts,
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
