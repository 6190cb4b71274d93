"""From orders, issues and a bill of materials to positions, and the jobs done at them.

A position is an asset and an item. An order's lines are the items that it names, and those that
were issued to its number. On a planned order each line that is a position is a job. On a failure
the leading one failed, and the others were removed unfailed. A line that the order names leads
before one that it does not, and then the costliest.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.events import Status, firsts, medians
from maintplan.plant.exports import Issued, Lines, Orders, Tasks, Window

_SHOWS_USUAL = 3  # jobs
_SHOWS_A_PART = 5  # orders with no position that an item leads, if they are half of its issues


class Places(NamedTuple):
    """The positions, in order of item and asset.

    Attributes:
        pieces: Those that one job takes.
        listed: Whether the bill of materials has it; else only the log does.
        in_part: Whether jobs take under half of the pieces that the bill has.
    """

    item: Rows
    asset: Rows
    pieces: Array
    listed: Mask
    in_part: Mask


class PartJobs(NamedTuple):
    """What each order did at each position: a Status of FAILED, PLANNED or REMOVED.
    `issued` says that the pieces are known from the store's movements."""

    place: Rows
    order: Rows
    status: Rows
    pieces: Array
    issued: Mask


class _OrderLines(NamedTuple):
    """One for each order and item, and within an order the leading one first."""

    order: Rows
    item: Rows
    pieces: Array
    named: Mask
    issued: Mask


def positions_and_jobs(
    orders: Orders, named: Lines, issued: Issued, bom: Lines, prices: Array
) -> tuple[Places, PartJobs]:
    """`prices` are by item. Where an asset has no bill, an item that leads an order is a position;
    and one that an order names and leads is so on any asset. So is an item that the bill has
    plainly left out."""
    lines, assets = _order_lines(orders, named, issued, prices), _count(orders.asset, bom.owner)
    asset = orders.asset[lines.order]
    keys, billed = lines.item * assets + asset, bom.item * assets + bom.owner
    leads = firsts(lines.order) & (lines.named | ~np.isin(asset, bom.owner))
    every = np.union1d(billed, keys[leads])
    alone = firsts(lines.order) & ~np.isin(lines.order, lines.order[np.isin(keys, every)])
    led, used = (
        np.bincount(each, minlength=len(prices)) for each in (lines.item[alone], issued.item)
    )
    forgotten = ((led >= _SHOWS_A_PART) & (2 * led >= used))[lines.item]
    every = np.union1d(every, keys[alone & forgotten])

    kept = np.flatnonzero(np.isin(keys, every))
    order, place, pieces = lines.order[kept], every.searchsorted(keys[kept]), lines.pieces[kept]
    on_failure = np.where(firsts(order), Status.FAILED, Status.REMOVED)
    status = np.where(orders.failed[order], on_failure, Status.PLANNED)

    in_bill = np.bincount(every.searchsorted(billed), np.nan_to_num(bom.pieces), len(every)).astype(
        float
    )
    places = _places(
        every // assets, every % assets, np.isin(every, billed), in_bill, place, pieces
    )
    pieces = np.where(np.isnan(pieces), places.pieces[place], pieces)
    return places, PartJobs(place, order, status, pieces, lines.issued[kept])


def _count(*codes: Rows) -> int:
    return 1 + int(max(each.max(initial=0) for each in codes))


def _order_lines(orders: Orders, named: Lines, issued: Issued, prices: Array) -> _OrderLines:
    """The pieces are those issued, or else those that the order states; NaN if it states none."""
    items, rows = len(prices), np.flatnonzero(issued.order >= 0)
    stated = named.owner * items + named.item
    # An order's assets follow one another, and share its issues.
    assets = np.bincount(orders.first, minlength=len(orders.first))[issued.order[rows]]
    nth = np.arange(assets.sum()) - np.repeat(np.cumsum(assets) - assets, assets)
    drawn = np.repeat(issued.order[rows] * items + issued.item[rows], assets) + nth * items
    keys = np.union1d(stated, drawn)
    out = np.bincount(
        keys.searchsorted(drawn), np.repeat(issued.pieces[rows] / assets, assets), len(keys)
    )
    said = np.bincount(keys.searchsorted(stated), np.nan_to_num(named.pieces), len(keys))
    pieces = np.where(out > 0, out, np.where(said > 0, said, np.nan))
    order, item, is_named = keys // items, keys % items, np.isin(keys, stated)
    value = np.nan_to_num(pieces, nan=1) * np.nan_to_num(prices[item])
    ranked = np.lexsort((-value, ~is_named, order))
    return _OrderLines._make(each[ranked] for each in (order, item, pieces, is_named, out > 0))


def _places(
    item: Rows, asset: Rows, listed: Mask, in_bill: Array, job_place: Rows, job_pieces: Array
) -> Places:
    """A job takes the bill's pieces, unless those are many of which one is changed at a time, as a
    conveyor's idlers are. Else it takes the usual issue: at that position, or of that item."""
    size, items = len(item), _count(item)
    usual = medians(job_place, job_pieces, size)
    usual = np.where(np.isnan(usual), medians(item[job_place], job_pieces, items)[item], usual)
    share = job_pieces / np.where(in_bill > 0, in_bill, np.nan)[job_place]
    shown = np.bincount(item[job_place], np.isfinite(share), items) >= _SHOWS_USUAL
    in_part = (shown & (medians(item[job_place], share, items) < 0.5))[item] & (2 * usual < in_bill)
    pieces = np.where((in_bill > 0) & ~in_part, in_bill, np.nan_to_num(usual, nan=1))
    return Places(item, asset, pieces, listed, in_part)


def renewing_tasks(
    places: Places, jobs: PartJobs, orders: Orders, tasks: Tasks
) -> tuple[Rows, Mask]:
    """By position, the most frequent task that renews it, or −1; and which tasks renew any.

    A task renews the item that it names, or those that were fitted under most of the planned
    orders with its text, on some asset. An inspection that now and then takes a part renews none.
    """
    texts = _count(orders.text, tasks.text)
    kinds = np.where(~orders.failed & (orders.text > 0), orders.asset * texts + orders.text, -1)
    under_task = np.isin(kinds[jobs.order], tasks.asset * texts + tasks.text)
    pairs = np.stack([jobs.place, kinds[jobs.order]])[:, under_task]
    distinct, runs = np.unique(kinds, return_counts=True)
    (place, kind), times = np.unique(pairs, axis=1, return_counts=True)
    mostly = 2 * times > runs[distinct.searchsorted(kind)]
    renews = set(
        zip((kind % texts)[mostly].tolist(), places.item[place[mostly]].tolist(), strict=True)
    )

    on_asset, named, text = defaultdict(list), tasks.item.tolist(), tasks.text.tolist()
    for n in np.argsort(tasks.every, kind="stable").tolist():
        on_asset[int(tasks.asset[n])].append(n)
    found = [
        [
            n
            for n in on_asset[asset]
            if named[n] == item or (not named[n] and (text[n], item) in renews)
        ]
        for item, asset in zip(places.item.tolist(), places.asset.tolist(), strict=True)
    ]
    renewing = np.isin(np.arange(len(named)), [n for own in found for n in own])
    return np.array([own[0] if own else -1 for own in found], np.intp), renewing


class OtherUse(NamedTuple):
    """Issues that no planned job or failure explains, by item. Each stands for `rate` a day."""

    item: Rows
    pieces: Array
    rate: Array


def other_use(
    places: Places, jobs: PartJobs, orders: Orders, issued: Issued, window: Window
) -> OtherUse:
    """Within the window. Jobs whose pieces cannot be traced in the movements took them from among
    the issues that name no order, which then count for so much less."""
    items = _count(places.item, issued.item)
    item, foreseen = places.item[jobs.place], jobs.status != Status.REMOVED
    of_jobs = (orders.first[jobs.order] * items + item)[foreseen]
    rows = window.holds(issued.day) & ~np.isin(issued.order * items + issued.item, of_jobs)
    loose = np.bincount(issued.item, issued.pieces * (rows & ~issued.numbered), items)
    is_untraced = foreseen & ~jobs.issued & window.holds(orders.day[jobs.order])
    untraced = np.bincount(item, jobs.pieces * is_untraced, items)
    left = np.maximum(1 - untraced / np.maximum(loose, 1e-9), 0)
    weight = np.where(issued.numbered, 1.0, left[issued.item])
    kept = np.flatnonzero(rows & (weight > 0))
    kept = kept[np.argsort(issued.item[kept], kind="stable")]
    return OtherUse(issued.item[kept], issued.pieces[kept], weight[kept] / window.days)
