"""The plans that a search may choose from, and trying them by simulation."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from maintplan.fleet.model import Fleet, Plan
from maintplan.fleet.simulation.layout import FleetArrays, portions, to_plan
from maintplan.fleet.simulation.measure import Progress, Purpose, batches, stream_key
from maintplan.fleet.simulation.workload import candidate_orders
from maintplan.fleet.workers import Workers
from maintplan.life.arrays import Array
from maintplan.words import number

Genes: TypeAlias = NDArray[np.int64]
"""A plan as the index of each decision among its candidates, in layout.py's order."""


class OutOfTime(Exception):
    """The search's time limit has passed."""


class SearchSpace:
    """Each decision's candidates, and where the genes of each spare and asset lie."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet, self.portions = fleet, portions(fleet)
        options, spares, assets = fleet.options, len(fleet.spares), len(fleet.assets)
        candidates: list[Sequence[float]] = [
            *(part.triggers for _, part in fleet.parts()),
            *[options.reorder_point] * spares,
            *[options.order_quantity] * spares,
            *[options.expedite] * assets,
            *[options.quality] * assets,
        ]
        self.sizes = np.array([len(values) for values in candidates])
        self._values: Array = np.concatenate(candidates, dtype=float)
        self._starts = np.cumsum(self.sizes) - self.sizes
        triggers, *rest = (range(len(candidates))[portion] for portion in self.portions)
        numbers = iter(triggers)
        self.spare_genes = [list(pair) for pair in zip(rest[0], rest[1], strict=True)]
        """Each spare's reorder point and order quantity."""
        self.asset_genes = [
            [expedite, quality, *islice(numbers, len(asset.parts))]
            for asset, expedite, quality in zip(fleet.assets, rest[2], rest[3], strict=True)
        ]
        """Each asset's expediting, its quality, and then its triggers."""

    def decisions(self, genes: Genes) -> Array:
        return np.asarray(self._values[self._starts + genes])

    def plan(self, genes: Genes) -> Plan:
        return to_plan(self.fleet, self.decisions(genes))


@dataclass(frozen=True)
class Improvement:
    """The best plan's cost rate, as the search saw it after this many replications."""

    replications: int
    cost_rate: float


@dataclass(frozen=True)
class CostRates:
    """Cost rates by replication: the fleet's, and those of some assets (one column each)."""

    cost: Array
    own: Array


def _outcome(
    layout: FleetArrays, decisions: Array, assets: list[int], key: int, first: int, count: int
) -> CostRates:
    batch = layout.run(decisions, key, first, count)
    return CostRates(
        batch.cost / layout.horizon, batch.by_asset["cost"][:, assets] / layout.horizon
    )


class Trials:
    """Simulates plans for a search, watches the clock, and keeps the best plan so far."""

    def __init__(
        self, fleet: Fleet, workers: Workers, progress: Progress, time_limit: float | None
    ) -> None:
        self.deadline = time.monotonic() + (time_limit or math.inf)
        self.space, self.layout = SearchSpace(fleet), FleetArrays(fleet)
        self.workers, self.progress = workers, progress
        self.orders = candidate_orders(fleet, 0.5)
        self.replications = 0
        self.stage = "searching"
        self.best: Genes | None = None
        self.history: list[Improvement] = []

    def outcomes(
        self, plans: Sequence[tuple[Genes, list[int]]], key: int, first: int, count: int
    ) -> Iterator[CostRates]:
        """The outcome of each plan, with its listed assets, on the same replications."""
        cuts = batches(first, count, self.orders)
        tasks = (
            (self.space.decisions(genes), assets, key, *cut)
            for genes, assets in plans
            for cut in cuts
        )
        results = map(self._counted, self.workers.map(_outcome, self.layout, tasks))
        while done := list(islice(results, len(cuts))):
            yield CostRates(
                np.concatenate([o.cost for o in done]), np.vstack([o.own for o in done])
            )

    def judge(self, plans: Sequence[Genes], seed: int, count: int) -> list[float]:
        """Each plan's cost rate on one fixed set of replications; the cheapest yet is kept."""
        costs: list[float] = []
        key = stream_key(seed, Purpose.JUDGE)
        for outcome in self.outcomes([(genes, []) for genes in plans], key, 0, count):
            cost = float(outcome.cost.mean())
            if not self.history or cost < self.history[-1].cost_rate:
                self.best = plans[len(costs)].copy()
                self.history.append(Improvement(self.replications, cost))
            costs.append(cost)
        return costs

    def _counted(self, outcome: CostRates) -> CostRates:
        self.replications += len(outcome.cost)
        best = f", best {number(self.history[-1].cost_rate, 5)}" if self.history else ""
        self.progress(f"{self.stage}: {self.replications:,} replications{best}")
        self.check_time()
        return outcome

    def check_time(self) -> None:
        """End the search if its time is up, but never before it has a plan."""
        if self.best is not None and time.monotonic() > self.deadline:
            raise OutOfTime
