"""Inventory cost and the order quantity (Hoseini et al. 2019, eqs 12 and 15)."""

from dataclasses import dataclass

import numpy as np

from maintplan.life.arrays import Array, Index, Mask, Numbers, ignore_float_errors, take

_TIE = 1e-12


@dataclass(frozen=True)
class Orders:
    """The order quantity problem at each interval; every field has the same shape.

    cost(Q) = order_cost·demand/Q + holding_cost·max(0, Q/2 + buffer), for Q a whole number of
    packs and at least `least_packs`. `buffer` is 0 without a lead time, else ½ + safety stock.
    """

    demand: Array
    order_cost: Array
    holding_cost: Array
    buffer: Array
    pack: Array
    least_packs: Array

    def __getitem__(self, index: Index) -> "Orders":
        return take(self, index)

    @ignore_float_errors
    def cost(self, quantity: Numbers) -> Array:
        held = np.maximum(quantity / 2 + self.buffer, 0.0)
        cost = self.order_cost * self.demand / quantity + self.holding_cost * held
        return np.where(quantity > 0, cost, 0.0)

    def step(self, packs: Numbers) -> Array:
        """What one more pack adds to the cost, formed without subtracting two near-equal costs.

        It is 0 for a tie, and rises with `packs` because the cost is convex.
        """
        half = self.pack / 2
        held = self.holding_cost * np.clip((packs + 1) * half + self.buffer, 0.0, half)
        saved = self.order_cost * self.demand / (self.pack * packs * (packs + 1))
        return np.where(np.abs(held - saved) <= _TIE * held, 0.0, held - saved)

    @property
    def holding_is_free(self) -> Mask:
        """Where a larger order is always cheaper."""
        return (self.holding_cost == 0) & (self.order_cost > 0)

    @ignore_float_errors
    def economic_packs(self) -> Array:
        """The allowed number of packs at or just below the unrounded optimum.

        Where holding is free there is no optimum, and one order covers the horizon's demand.
        """
        economic = np.sqrt(2 * self.order_cost * self.demand / self.holding_cost)
        quantity = np.where(self.order_cost > 0, np.maximum(economic, -2 * self.buffer), 0.0)
        packs = np.where(
            self.holding_is_free, whole_packs(self.demand, self.pack), quantity // self.pack
        )
        return np.fmax(packs, self.least_packs)

    def best_neighbour(self, packs: Array) -> Array:
        """The cheapest quantity within one pack of `packs`; the smaller one of a tie."""
        costly = ~self.holding_is_free
        down = costly & (packs > self.least_packs) & (self.step(np.maximum(packs - 1, 1)) >= 0)
        up = costly & (self.step(packs) < 0)
        return np.where(self.demand > 0, (packs + up - down) * self.pack, 0.0)

    def best(self) -> Array:
        """The cheapest allowed quantity; 0 where nothing is ever needed."""
        return self.best_neighbour(self.economic_packs())


def whole_packs(quantity: Numbers, pack: Numbers) -> Array:
    """The packs that cover `quantity`, forgiving rounding error: 12 / 0.3 needs 40, not 41."""
    return np.maximum(np.ceil(quantity / pack * (1 - _TIE)), 1.0)
