"""A simulated plant that exports, follows the plan for a month, and exports again; beside the same
plant under today's practice. Days count from the first of the log.

Both meet the same luck: a position fails when its hazard has added up to its next random draw. A
failure's cost is counted by that hazard, which has the same mean and far less noise. A failure that
finds no spare borrows one, and is counted; a planned job that finds none is not done.
"""

import copy
import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

import maintplan
from benchmarks.plant_files import exports_of, write
from benchmarks.plants import (
    HOLDING_RATE,
    LABOUR_RATE,
    LOST_PRODUCTION,
    ORDER_COST,
    Movement,
    Order,
    date,
    generate,
)
from benchmarks.thin_plants import DAYS_A_MONTH, FIRST_DAY
from maintplan.output.formats import to_json

TASK = "Safety inspection"


def day_of(when):
    return (when - FIRST_DAY).days


class Position:
    def __init__(self, item, asset, fitted, seed):
        self.item, self.asset, self.truth = item, asset, item.truth(asset.criticality)
        life = item.life.lives[0][1]
        self.shape, self.scale = life.args[0], life.kwds["scale"] * DAYS_A_MONTH
        self.luck = np.random.default_rng([seed, int(item.name), int(asset.name)])
        self.fitted, self.left = fitted, self.luck.exponential()

    def hazard_of(self, day):
        age = max(day - self.fitted, 0)
        return ((age + 1) / self.scale) ** self.shape - (age / self.scale) ** self.shape


@dataclass
class Running:
    """A plant from the end of its log on. `cost` is by kind, and `counts` are of events."""

    plant: object
    seed: int
    cost: Counter = field(default_factory=Counter)
    counts: Counter = field(default_factory=Counter)

    def __post_init__(self):
        plant, self.random = self.plant, np.random.default_rng([self.seed, 1])
        self.items = {item.name: item for item in plant.items}
        self.assets = {asset.name: asset for asset in plant.assets}
        self.positions = {
            (a.name, i.name): Position(i, a, plant.fitted[a.name, i.name], self.seed)
            for i in plant.items
            for a in i.assets
        }
        self.on_hand = {item.name: item.high for item in plant.items}
        self.coming = [(plant.days + i.lead_days, i.name, i.pieces) for i in plant.items[::5]]
        self.sundries = np.random.default_rng([self.seed, 2])

    def exports(self):
        found = exports_of(self.plant)
        for row in found["items"].rows:
            row[5] = max(self.on_hand[row[0]], 0)
        rows = [["45", item, date(day), pieces] for day, item, pieces in self.coming]
        return found | {"purchases": found["purchases"]._replace(rows=rows)}

    def order(self, item, pieces):
        self.coming.append((self.plant.days + self.items[item].lead_days, item, pieces))
        self.cost["stock"] += ORDER_COST

    def _issue(self, item, pieces, order=None):
        self.on_hand[item.name] -= pieces
        self.plant.movements.append(Movement(self.plant.days, item, "issue", pieces, order))

    def renew(self, position, failed):
        item, day = position.item, self.plant.days
        hours, stop = (
            round(mean[failed] * self.random.lognormal(-(spread**2) / 2, spread), 1)
            for mean, spread in ((item.hours, 0.3), (item.downtime, 0.6 if failed else 0.3))
        )
        cost, kind = LABOUR_RATE * hours + item.price * item.pieces, ("planned", "failed")[failed]
        text = f"{item.text.partition(',')[0]} {'failed' if failed else 'change'}"
        self._issue(item, item.pieces, len(self.plant.orders))
        lines = ((item, item.pieces),)
        self.plant.orders.append(Order(day, kind, position.asset, text, hours, stop, cost, lines))
        position.fitted = day
        self.counts[kind] += 1
        self.counts["no spare"] += failed and self.on_hand[item.name] < 0

    def stop_for(self, positions):
        """Planned jobs on one asset, which stands for the longest of them."""
        stops = [position.item.downtime[0] for position in positions]
        self.cost["shared"] -= (sum(stops) - max(stops)) * LOST_PRODUCTION[
            positions[0].asset.criticality
        ]
        for position in positions:
            self.cost["jobs"] += position.truth.preventive
            self.renew(position, False)

    def inspect(self, asset):
        self.plant.orders.append(
            Order(self.plant.days, "inspection", self.assets[asset], TASK, 1, 0, 70)
        )

    def morning(self):
        for each in [each for each in self.coming if each[0] <= self.plant.days]:
            self.coming.remove(each)
            self.on_hand[each[1]] += each[2]

    def rest_of_the_day(self, reserved):
        """Failures and other issues; then the system orders up to the max, below the min."""
        for position in self.positions.values():
            hazard = min(position.hazard_of(self.plant.days), position.left)
            self.cost["jobs"] += hazard * position.truth.corrective
            position.left -= hazard
            if position.left <= 0:
                position.left = position.luck.exponential()
                self.renew(position, True)
        on_order = Counter()
        for _, name, pieces in self.coming:
            on_order[name] += pieces
        for name, item in self.items.items():
            for _ in range(self.sundries.poisson(item.rate / DAYS_A_MONTH) if item.rate else 0):
                self._issue(item, item.pieces * int(self.sundries.integers(1, 4)))
            if (stock := self.on_hand[name] + on_order[name] - reserved[name]) < item.low:
                self.order(name, item.high - stock)
            self.cost["stock"] += max(self.on_hand[name], 0) * item.price * HOLDING_RATE / 365
        self.plant.days += 1

    def as_today(self, days):
        """Each planned job on its date, alone, whatever the crew and the shelf."""
        for _ in range(days):
            self.morning()
            for position in self.positions.values():
                if self.plant.days - position.fitted >= position.truth.interval * DAYS_A_MONTH:
                    self.stop_for([position])
            self.rest_of_the_day(Counter())

    def follow(self, plan, until):
        """Types the new rules in, and does the jobs and places the orders on their dates. Those of
        the export's last day wait for the next. A job whose part has failed since is dropped."""
        start, jobs, orders = self.plant.days, defaultdict(list), defaultdict(list)
        self.exported_on = start - 1
        for rule in plan.stock:
            self.items[rule.item].low, self.items[rule.item].high = rule.min, rule.max
        for job in plan.jobs:
            jobs[max(day_of(job.date), start)].append(job)
        for order in plan.orders:
            orders[max(day_of(order.date), start)].append(order)
        for day in range(start, until):
            self.morning()
            for order in orders[day]:
                if order.firm or self._is_needed(order.item, self._reserved(jobs, day)):
                    self.order(order.item, order.quantity)
            self._do(jobs.pop(day, ()), jobs[day + 1])
            self.rest_of_the_day(self._reserved(jobs, day))

    def _reserved(self, jobs, day):
        found = Counter()
        for when, some in jobs.items():
            for job in some:
                if job.item and when <= day + self.items[job.item].lead_days + 3:
                    found[job.item] += job.pieces
        return found

    def _is_needed(self, item, reserved):
        """A forecast order is placed unless the system has placed it already."""
        stock = self.on_hand[item] + sum(n for _, name, n in self.coming if name == item)
        return stock - reserved[item] <= self.items[item].low + self.items[item].pieces

    def _do(self, jobs, tomorrow):
        stops, taken = defaultdict(list), Counter()
        for job in jobs:
            if not job.item:
                self.inspect(job.asset)
                continue
            position = self.positions[job.asset, job.item]
            if position.fitted > (day_of(job.last_done) + 3 if job.last_done else self.exported_on):
                continue
            if self.on_hand[job.item] - taken[job.item] < job.pieces:
                tomorrow.append(job)
                continue
            taken[job.item] += job.pieces
            stops[job.asset].append(position)
        for positions in stops.values():
            self.stop_for(positions)

    def maintenance(self):
        return self.cost["jobs"] + self.cost["shared"]


@dataclass
class Loop:
    """`plans` are the monthly ones, and `years` how long both plants ran."""

    planned: Running
    today: Running
    plans: list
    years: float

    @classmethod
    def run(cls, seed, folder, assets=68, months=36, crew=None):
        """The crew is by default about half as large again as today's work takes."""
        plant = generate(seed, assets)
        today, planned = Running(copy.deepcopy(plant), seed), Running(plant, seed)
        start, plans, saved = plant.days, [], folder / "plan.json"
        for month in range(1, months + 1):
            more = [
                f"crew: {crew or max(round(assets * 0.45), 12)} h/week",
                f"today: {date(plant.days - 1)}",
            ]
            config = write(planned.exports(), folder, more=more)
            plans.append(maintplan.plan(config, previous=saved if plans else None))
            saved.write_text(to_json(plans[-1]))
            planned.follow(plans[-1], start + round(month * DAYS_A_MONTH))
        today.as_today(plant.days - start)
        return cls(planned, today, plans, months / 12)

    @property
    def saved(self):
        """In a year's jobs and lost production."""
        return (self.today.maintenance() - self.planned.maintenance()) / self.years

    @property
    def claimed(self):
        return self.plans[0].totals.saving

    @property
    def moved(self):
        """For each later month, the share of the intervals that moved."""
        return [len(plan.changes.intervals) / len(plan.strategies) for plan in self.plans[1:]]

    def in_the_long_run(self, plan):
        """What this plan's intervals truly save in a year."""
        truths = ((self.planned.items[s.item].truth(s.criticality), s) for s in plan.strategies)
        return math.fsum(t.cost(t.interval) - t.cost(s.interval) for t, s in truths)
