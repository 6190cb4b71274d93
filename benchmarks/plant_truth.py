"""How a plan does on a generated plant, by the true lifetimes and costs. Costs are for a year.

Stock is judged without maintplan: a position's failures in a lead time are counted along one long
simulated history, and every rule is tried.
"""

import math
from dataclasses import dataclass
from functools import cached_property, reduce
from types import SimpleNamespace

import numpy as np
from scipy import stats

import maintplan
from benchmarks.plant_files import write_plant
from benchmarks.plants import HOLDING_RATE, LOST_PRODUCTION, ORDER_COST, generate
from benchmarks.thin_plants import DAYS_A_MONTH, Outcome, Study

_LIVES, _WINDOWS, _MOST_JOBS = 4000, 200_000, 40


def outcomes(plant, plan):
    """One for each item and criticality."""
    items = {item.name: item for item in plant.items}
    return [
        Outcome(
            items[each.item].truth(each.criticality),
            SimpleNamespace(**vars(each), plan=SimpleNamespace(interval=each.interval)),
        )
        for each in plan.strategies
    ]


def _failures_in(months, part, interval, random):
    """For one position: the chance of each number of failures in so long, and their yearly rate."""
    lives = part.draw(random, _LIVES)
    times = np.minimum(lives, interval).cumsum()
    failures, starts = times[lives < interval], np.linspace(0, times[-1] - months, _WINDOWS)
    counts = failures.searchsorted(starts + months) - failures.searchsorted(starts)
    return np.bincount(counts) / _WINDOWS, 12 * len(failures) / times[-1]


def stock_costs(item, strategies, removals, random):
    """A function from the reorder point and the quantity, both in jobs, to the true cost of the
    stock for failures. `removals` in a year take spares too, but stop nothing."""
    lead, counts, rates, prices = item.lead_days / DAYS_A_MONTH, [], [], []
    for each in strategies:
        chances, rate = _failures_in(lead, item.life, each.interval or math.inf, random)
        counts += [chances] * len(each.assets)
        rates.append(rate * len(each.assets))
        prices.append(8760 * LOST_PRODUCTION[each.criticality])
    counts.append(stats.poisson.pmf(np.arange(8), removals * lead / 12))
    demand, rate = reduce(np.convolve, counts), sum(rates) + removals
    holding, price = HOLDING_RATE * item.price * item.pieces, np.dot(rates, prices) / (rate or 1)

    def cost(point, quantity):
        left = np.arange(point + 1, point + quantity + 1)[:, None] - np.arange(len(demand))
        held, waiting = (np.mean(np.maximum(sign * left, 0) @ demand) for sign in (1, -1))
        return ORDER_COST * rate / quantity + holding * held + price * waiting

    return cost


def _least(cost):
    """The cost has one dip in the reorder point, and then one in the quantity."""

    def at(quantity):
        point = -1
        while cost(point + 1, quantity) < cost(point, quantity):
            point += 1
        return cost(point, quantity)

    quantity = next(q for q in range(1, _MOST_JOBS) if at(q + 1) >= at(q) or q == _MOST_JOBS - 1)
    return at(quantity)


def stock_outcomes(plant, plan):
    """For each item with a lifetime: the true cost of the plan's rule, of the best, and of today's.
    All are under the plan's intervals."""
    random, stock = np.random.default_rng(0), {each.item: each for each in plan.stock}
    removed = [item.name for order in plant.orders for item, _ in order.lines[1:]]
    for item in plant.items:
        if item.life:
            strategies = [each for each in plan.strategies if each.item == item.name]
            cost = stock_costs(
                item, strategies, removed.count(item.name) * 365 / plant.days, random
            )
            rule = stock[item.name]
            planned = cost(*_in_jobs(rule.reorder_point, rule.max, item.pieces))
            yield planned, _least(cost), cost(*_in_jobs(item.low - 1, item.high, item.pieces))


def _in_jobs(point, most, pieces):
    """From the max, stock falls by whole jobs until it is at the point or below."""
    jobs = math.ceil((most - point) / pieces)
    return most // pieces - jobs, jobs


def miscounts(plant, plan):
    """How many figures of failures, planned jobs and pieces differ from the truth."""
    failures, planned, issued = plant.jobs("failed"), plant.jobs("planned"), plant.issued()
    pieces = {item.name: item.pieces for item in plant.items}
    wanted = {(i.name, a.criticality) for i in plant.items for a in i.assets}
    found = {(each.item, each.criticality): each for each in plan.strategies}
    wrong = len(wanted ^ found.keys()) + len(pieces.keys() ^ {each.item for each in plan.stock})
    for key, each in found.items():
        counted = each.failures, each.planned_jobs, each.pieces
        wrong += counted != (failures[key], planned[key], pieces[each.item])
    return wrong + sum(each.issued != issued[each.item] for each in plan.stock)


@dataclass(frozen=True)
class PlantStudy:
    """`runs` pair each generated plant with the plan that its files gave."""

    runs: list

    @classmethod
    def run(cls, folder, seeds, **size):
        plants = (generate(seed, **size) for seed in seeds)
        return cls([(plant, maintplan.plan(write_plant(plant, folder))) for plant in plants])

    @cached_property
    def intervals(self):
        return Study([(plan, outcomes(plant, plan)) for plant, plan in self.runs])

    @cached_property
    def stock(self):
        """A row a plant: the true cost of the plan's rules, of the best, and of today's."""
        return np.array([np.sum(list(stock_outcomes(*run)), axis=0) for run in self.runs])

    @property
    def stock_over_best(self):
        return self.stock[:, 0].sum() / self.stock[:, 1].sum()

    @property
    def miscounts(self):
        return sum(miscounts(*run) for run in self.runs)
