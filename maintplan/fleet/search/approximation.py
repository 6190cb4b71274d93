"""A plan from formulas, for the default search to start from.

Assets meet only at the stock. Given each spare's chance of a stock-out and the stock cost of one
more order, an asset's parts are renewal-reward processes that can be optimised one by one. Given
the assets' demand, each spare is a lost-sales inventory. The two steps take turns.

The formulas are for the long run, take stops never to overlap, and take demand to be Poisson.
Nothing here is ever reported: simulation judges every plan.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from maintplan.fleet.model import Asset, AssetPart, Fleet, LeadTime, SearchOptions, Spare
from maintplan.fleet.search.trials import Genes, SearchSpace
from maintplan.life.arrays import Array, Numbers, ignore_float_errors

_LEAD_QUANTILES = (np.arange(12) + 0.5) / 12
_TURNS = 4


@dataclass(frozen=True)
class AssetChoice:
    """`triggers[u, v]` are the best at the uth speed and vth quality; `best` is the best (u, v).

    By part, `demand` is orders per unit of time and `penalty` the extra cost of an emergency.
    """

    triggers: Genes
    best: tuple[int, int]
    demand: Array
    penalty: Array


def _cycle(part: AssetPart, lead: LeadTime, fraction: Numbers) -> Array:
    """For one life at each trigger: the chances of failing before the order and before the
    spare's arrival, the mean running time, and the mean wait after a failure in transit."""
    life, age = part.life, np.array(part.triggers)[:, None]
    leads = lead.quantile(_LEAD_QUANTILES)
    leads = leads * (lead.mean / leads.mean() if leads.any() else 0.0)
    start, end = age / fraction, (age + leads) / fraction
    to_order, to_arrival = (fraction * life.running_time(t) for t in (start, end))
    waiting = leads * life.reliability(start) - (to_arrival - to_order)
    terms = life.failure_probability(start), life.failure_probability(end), to_arrival, waiting
    return np.array([term.mean(axis=-1) for term in terms])


class _PartModel:
    """A part's cycle, by [source, expedite, quality, trigger]. Sources: stock, then emergency."""

    def __init__(
        self, part: AssetPart, leads: tuple[LeadTime, LeadTime], options: SearchOptions
    ) -> None:
        self.terms = part.maintenance
        self.speed = np.array(options.expedite)[:, None, None]
        self.quality = np.array(options.quality)[:, None]
        self.leads = np.array([lead.mean for lead in leads])[:, None, None, None]
        fraction = self.terms.life_fraction(self.quality)[:, :, None]
        self.after_failure, self.after_preventive = (
            np.stack([_cycle(part, lead, q) for lead in leads], axis=1)[:, :, None]
            for q in (np.ones_like(fraction), fraction)
        )

    def cycle(self, shortage: float) -> tuple[Array, Array, Array]:
        """The mean cost, downtime and running time of a cycle, over both kinds of start."""
        weights, terms = np.array([1 - shortage, shortage]), self.terms
        fresh, worn = (
            np.tensordot(weights, kind[1], 1)
            for kind in (self.after_failure, self.after_preventive)
        )
        share_worn = (1 - fresh) / np.maximum(1 - fresh + worn, 1e-300)
        early, failed, running, waiting = (
            share_worn * self.after_preventive + (1 - share_worn) * self.after_failure
        )

        def amount(kind: str) -> Array:
            corrective = terms.at_quality(f"corrective_{kind}", self.quality)
            preventive = terms.at_quality(f"preventive_{kind}", self.quality)
            return failed * corrective + (1 - failed) * preventive

        cost = amount("cost") + early * (terms.expedite_cost or 0.0) * self.speed
        cost[1] += terms.emergency_cost
        downtime = amount("time") + waiting + early * self.leads / (1 + self.speed)
        return cost, downtime, np.broadcast_to(running, cost.shape)


def _at_trigger(values: Array, trigger: Any) -> Array:
    return np.take_along_axis(values, trigger[..., None], -1)[..., 0]


def _choose_asset(
    asset: Asset, models: list[_PartModel], shortages: Array, prices: Array
) -> AssetChoice:
    """The triggers with the least cost rate g = Σ(c + L·d) / (1 + Σd), at each speed and quality.

    c and d are a part's cost and downtime per unit of running time, L is the downtime cost, and
    the sums are over the asset's parts. The ratio is minimised as by Dinkelbach (1967).
    """
    cycles, rates = [], []
    for part, model in zip(asset.parts, models, strict=True):
        shortage = shortages[part.spare]
        cycles.append(np.array(model.cycle(shortage)))
        cost, downtime, running = (1 - shortage) * cycles[-1][:, 0] + shortage * cycles[-1][:, 1]
        rates.append(np.array([cost + prices[part.spare], downtime, running * 0 + 1]) / running)
    g = np.zeros(rates[0].shape[1:3])
    for _ in range(5):
        loss = (asset.downtime_cost - g)[..., None]
        triggers = [_last_least(rate[0] + loss * rate[1]) for rate in rates]
        chosen = np.array([_at_trigger(r, t[None]) for r, t in zip(rates, triggers, strict=True)])
        cost, downtime, _ = chosen.sum(axis=0)
        g = (cost + asset.downtime_cost * downtime) / (1 + downtime)
    # Among equals, take normal shipping and the best quality.
    u, from_best = divmod(int(np.argmin(g[:, ::-1])), g.shape[1])
    v = g.shape[1] - 1 - from_best
    penalty = []
    for cycle, trigger, (c, d, _) in zip(cycles, triggers, chosen[..., u, v], strict=True):
        cost, stop, running = np.diff(cycle[:, :, u, v, trigger[u, v]])[:, 0]
        loss = asset.downtime_cost - g[u, v]
        penalty.append(cost + loss * stop - (c + loss * d) * running)
    demand = chosen[:, 2, u, v] / (1 + downtime[u, v])
    return AssetChoice(np.stack(triggers, axis=-1), (u, v), demand, np.array(penalty))


def _last_least(costs: Array) -> Any:
    """Where the last axis is least; among near equals, the longest trigger."""
    least = costs.min(axis=-1, keepdims=True)
    return costs.shape[-1] - 1 - np.argmax((costs <= least + 1e-9 * abs(least))[..., ::-1], axis=-1)


def _stock_costs(
    spare: Spare, options: SearchOptions, demand: float, penalty: float
) -> tuple[Array, Array]:
    """The cost rate and the chance of a stock-out, by [reorder point, order quantity].

    The chance is the smaller of two over-estimates: that of the lost-sales model of Hadley and
    Whitin (1963), which allows one order at a time, and that of the model with backorders.
    """
    point, quantity = np.array(options.reorder_point)[:, None], np.array(options.order_quantity)
    mean = demand * spare.replenishment_lead_time.mean

    def excess(level: Numbers) -> Array:
        """The mean of max(D − level, 0), where D is the Poisson demand in a lead time."""
        at_least = np.where(level > 0, special.gammainc(np.maximum(level, 1), mean), 1.0)
        return mean * at_least - level * special.gammainc(np.maximum(level, 0) + 1, mean)

    short = excess(point)
    chance = np.minimum(short / (quantity + short), (short - excess(point + quantity)) / quantity)
    chance = np.where(point < 0, 1.0, np.clip(chance, 0, 1))
    held = np.maximum(point - mean + short, 0) + (quantity + 1) / 2
    stocked = spare.holding_rate * held + demand * spare.batch_cost(quantity) / quantity
    return (1 - chance) * stocked + chance * demand * penalty, chance


def _choose_stock(
    spare: Spare, options: SearchOptions, demand: float, penalty: float
) -> tuple[tuple[int, int], float, float]:
    """The best rule, its chance of a stock-out, and what one more order adds to stock costs."""
    costs, chances = _stock_costs(spare, options, demand, penalty)
    point, quantity = map(int, np.unravel_index(np.argmin(costs), costs.shape))
    more, less = (_stock_costs(spare, options, demand * k, penalty)[0].min() for k in (1.05, 0.95))
    chance = float(chances[point, quantity])
    price = (more - less) / (0.1 * demand) - chance * penalty if demand else 0.0
    return (point, quantity), chance, price


class Approximation:
    """`check_time` is called often, and may raise to end the work."""

    def __init__(self, space: SearchSpace, check_time: Callable[[], None]) -> None:
        self.space, self.check_time = space, check_time
        self.fleet: Fleet = space.fleet
        self._models: dict[tuple[AssetPart, tuple[LeadTime, LeadTime]], _PartModel] = {}

    def _model(self, asset: Asset, part: AssetPart) -> _PartModel:
        key = part, (asset.lead_time, asset.emergency_lead_time)
        if key not in self._models:
            self._models[key] = _PartModel(*key, self.fleet.options)
        return self._models[key]

    @ignore_float_errors
    def solve(self, shortage: float, turns: int = _TURNS) -> tuple[Genes, list[AssetChoice]]:
        """A plan, found by first assuming this chance of a stock-out for every spare."""
        fleet, space = self.fleet, self.space
        genes = np.zeros(len(space.sizes), np.int64)
        shortages, prices = np.full(len(fleet.spares), shortage), np.zeros(len(fleet.spares))
        spares = [part.spare for _, part in fleet.parts()]
        for _ in range(turns):
            before, choices = genes.copy(), []
            for asset, places in zip(fleet.assets, space.asset_genes, strict=True):
                self.check_time()
                models = [self._model(asset, part) for part in asset.parts]
                choices.append(choice := _choose_asset(asset, models, shortages, prices))
                genes[places] = [*choice.best, *choice.triggers[choice.best]]
            demand = np.concatenate([choice.demand for choice in choices])
            penalty = np.concatenate([choice.penalty for choice in choices])
            demands, penalties = (
                np.bincount(spares, weights, len(prices)) for weights in (demand, demand * penalty)
            )
            for i, (spare, places) in enumerate(zip(fleet.spares, space.spare_genes, strict=True)):
                genes[places], shortages[i], prices[i] = _choose_stock(
                    spare, fleet.options, demands[i], penalties[i] / (demands[i] or 1)
                )
            if np.array_equal(genes, before):
                break
        return genes, choices
