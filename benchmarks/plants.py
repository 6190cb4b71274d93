"""Generated plants: assets, items and some years of orders and movements, with the truth behind
them. Nothing here uses maintplan. Times are in months, unless they are days or hours.

Lifetimes and today's intervals are those of `thin_plants`. Some assets start within the log, some
failures also renew a cheaper part, and some items are on an interval only where they are critical.
"""

import datetime
import math
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from benchmarks.thin_plants import DAYS_A_MONTH, FIRST_DAY, true_part

LOST_PRODUCTION = {"A": 400, "B": 100, "C": 10}
LABOUR_RATE, ORDER_COST, HOLDING_RATE = 70, 60, 0.2
MACHINES = ("Pump", "Fan", "Conveyor", "Agitator", "Compressor", "Mill")
PARTS = ("Seal", "Bearing", "Belt", "Coupling", "Impeller", "Valve")
PARTS += ("Filter", "Sensor", "Motor", "Liner", "Chain", "Hose")
SUNDRIES = ("Gasket", "Fuse", "Lamp", "O-ring", "Clamp")
ALSO_RENEWS = 0.05  # of the failures


@dataclass(frozen=True)
class Asset:
    name: str
    text: str
    criticality: str
    started: int  # in days from the first of the log


@dataclass
class Item:
    """One with a `life` is on its `assets`, under `intervals` by criticality. One without is issued
    at random, `rate` times a month. `hours` and `downtime` are the means of a planned job and of a
    failure."""

    name: str
    text: str
    price: float
    lead_days: int
    low: int
    high: int
    pieces: int = 1
    life: object = None
    assets: tuple = ()
    intervals: dict = field(default_factory=dict)
    hours: tuple = ()
    downtime: tuple = ()
    rate: float = 0.0

    def truth(self, criticality):
        """As a part of `thin_plants`, which knows its true costs."""
        planned, failure = (
            self.pieces * self.price + LABOUR_RATE * work + LOST_PRODUCTION[criticality] * stop
            for work, stop in zip(self.hours, self.downtime, strict=True)
        )
        return replace(
            self.life,
            units=sum(asset.criticality == criticality for asset in self.assets),
            interval=self.intervals[criticality],
            preventive=planned,
            corrective=failure,
        )


class Order(NamedTuple):
    """`kind` is failed, planned or inspection, and `state` done, cancelled or open. `lines` pair
    items with pieces, the one that the job was for first."""

    day: int
    kind: str
    asset: Asset
    text: str
    hours: float
    downtime: float
    cost: float
    lines: tuple = ()
    state: str = "done"


class Movement(NamedTuple):
    """`kind` is issue, return or receipt, and `order` an index of the orders, or None."""

    day: int
    item: Item
    kind: str
    pieces: int
    order: int | None = None


@dataclass
class Plant:
    """`fitted` is by asset and item: the day on which the part in place at the end was fitted."""

    days: int
    assets: list = field(default_factory=list)
    items: list = field(default_factory=list)
    orders: list = field(default_factory=list)
    movements: list = field(default_factory=list)
    fitted: dict = field(default_factory=dict)

    def jobs(self, kind):
        """How many there were, by item and criticality."""
        done = (o for o in self.orders if o.kind == kind and o.lines and o.state == "done")
        return Counter((order.lines[0][0].name, order.asset.criticality) for order in done)

    def issued(self):
        """The pieces that left the store for good, by item."""
        found = Counter()
        for each in self.movements:
            found[each.item.name] += each.pieces * {"issue": 1, "return": -1}.get(each.kind, 0)
        return found


def date(day):
    return FIRST_DAY + datetime.timedelta(day)


def generate(seed, assets=68, years=5):
    """About 5 items for 3 assets, and 10 orders an asset and year."""
    random, plant = np.random.default_rng([seed, assets]), Plant(365 * years)
    kinds = max(round(assets / 10.9), 1)
    sizes = 2 + random.multinomial(assets - 2 * kinds, random.dirichlet([3] * kinds))
    sundries = [_sundry(n, random) for n in range(round(assets * 0.566))]
    for kind, size in enumerate(sizes):
        machines = [_asset(len(plant.assets) + n, kind, plant, random) for n in range(size)]
        items = [_item(len(plant.items) + n, kind, machines, random) for n in range(len(PARTS))]
        plant.assets += machines
        plant.items += items
        lives = [iter(_endless(item.life, random)) for item in items]
        for asset in machines:
            plant.orders += _jobs(asset, items, lives, sundries, plant, random)
            plant.orders += _other_orders(asset, plant.days, random)
    plant.items += sundries
    plant.orders.sort(key=lambda order: order.day)
    plant.movements = sorted(_movements(plant, sundries, random), key=lambda each: each.day)
    return plant


def _log_uniform(random, low, high):
    return math.exp(random.uniform(math.log(low), math.log(high)))


def _about(mean, spread, random):
    return round(mean * random.lognormal(-(spread**2) / 2, spread), 1)


def _asset(n, kind, plant, random):
    is_new = random.random() < 0.1
    started = random.integers(1, plant.days // 2) if is_new else -random.integers(9000, 15000)
    text = f"{MACHINES[kind % len(MACHINES)]} {101 + n}"
    return Asset(str(10_000_000 + n), text, "ABBC"[random.integers(4)], int(started))


def _item(n, kind, assets, random):
    life, hours = true_part("", random, "usual"), 2 * int(random.integers(1, 5))
    pieces = (1, 1, 1, 2, 4)[random.integers(5)]
    intervals = dict.fromkeys("ABC", life.interval)
    if random.random() < 0.15:
        intervals["C"] = math.inf
    low = pieces * int(random.integers(1, 3 + len(assets) // 5))
    return Item(
        name=str(400_000 + n),
        text=f"{PARTS[n % len(PARTS)]}, {MACHINES[kind % len(MACHINES)].lower()} type {kind + 1}",
        price=round(_log_uniform(random, 30, 3000), 2),
        lead_days=(7, 14, 28, 56, 112)[random.integers(5)],
        low=low,
        high=low + pieces * int(random.integers(1, 4)),
        pieces=pieces,
        life=life,
        assets=tuple(assets),
        intervals=intervals,
        hours=(hours, 2 * hours),
        downtime=(int(random.integers(2, 5)), random.uniform(8, 30)),
    )


def _sundry(n, random):
    rate, pieces = _log_uniform(random, 0.2, 3), (1, 2, 4)[random.integers(3)]
    low = math.ceil(rate * pieces * random.uniform(0.5, 4))
    return Item(
        name=str(600_000 + n),
        text=f"{SUNDRIES[n % len(SUNDRIES)]} size {n + 1}",
        price=round(_log_uniform(random, 2, 60), 2),
        lead_days=(5, 10, 21)[random.integers(3)],
        low=low,
        high=low * int(random.integers(2, 5)),
        pieces=pieces,
        rate=rate,
    )


def _endless(life, random):
    while True:
        yield from life.draw(random, 1000).tolist()


def _jobs(asset, items, lives, sundries, plant, random):
    """The asset's failures and planned jobs. Planned ones come up to 4% off their date."""

    def next_job(n, now):
        plant.fitted[asset.name, items[n].name] = now
        life, due = next(lives[n]), items[n].intervals[asset.criticality]
        due *= random.uniform(0.96, 1.04) if due < math.inf else 1
        return now + min(life, due) * DAYS_A_MONTH, "failed" if life < due else "planned"

    coming = [next_job(n, asset.started) for n in range(len(items))]
    for n in range(len(items)):
        while coming[n][0] < 0:
            coming[n] = next_job(n, coming[n][0])
    while (job := min(coming))[0] < plant.days:
        (now, kind), item = job, items[n := coming.index(job)]
        coming[n], lines, failed = next_job(n, now), [(item, item.pieces)], kind == "failed"
        if failed and random.random() < 2 * ALSO_RENEWS:
            other = items[m := random.integers(len(items))]
            if other.price * other.pieces < item.price * item.pieces:
                coming[m] = next_job(m, now)
                lines.append((other, other.pieces))
        if random.random() < 0.2:
            lines.append((sundries[random.integers(len(sundries))], 1))
        hours, stop = _about(item.hours[failed], 0.3, random), item.downtime[failed]
        cost = LABOUR_RATE * hours + sum(each.price * pieces for each, pieces in lines)
        text = f"{item.text.partition(',')[0]} {'failed' if failed else 'change'}"
        stop = _about(stop, 0.6 if failed else 0.3, random)
        yield Order(int(now), kind, asset, text, hours, stop, round(cost, 2), tuple(lines))


def _other_orders(asset, days, random):
    """Inspections, breakdowns that took no part, and orders that were never carried out."""
    first = max(asset.started, 0)
    for day in range(first + int(random.integers(91)), days, 91):
        yield Order(day, "inspection", asset, "Safety inspection", 1, 0, LABOUR_RATE)
    for day in random.integers(first, days, random.poisson(0.6 * days / 365)).tolist():
        state = ("done", "done", "cancelled", "open")[random.integers(4)]
        yield Order(day, "failed", asset, "Tripped, reset", 1, 0.5, LABOUR_RATE, (), state)


def _movements(plant, sundries, random):
    for index, order in enumerate(plant.orders):
        for item, pieces in order.lines:
            spare = random.random() < 0.02  # one too many was drawn, and comes back
            yield Movement(order.day, item, "issue", pieces + spare, index)
            if spare:
                yield Movement(min(order.day + 2, plant.days - 1), item, "return", 1, index)
            if random.random() < 0.4:
                yield Movement(int(random.integers(plant.days)), item, "receipt", 3 * pieces)
    for item in sundries:
        issues = random.poisson(item.rate * plant.days / DAYS_A_MONTH)
        for day in random.integers(plant.days, size=issues).tolist():
            yield Movement(day, item, "issue", item.pieces * int(random.integers(1, 4)))
    for item in plant.items[::10]:  # booked by mistake
        day = int(random.integers(plant.days - 1))
        yield from (Movement(day, item, "issue", 7), Movement(day + 1, item, "return", 7))
