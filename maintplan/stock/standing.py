"""Positions that stand while they wait for a spare, and so cannot fail.

Inventory theory lets demand go on regardless. It gives W, the mean number of the N positions that
wait, from the mean demand D in a lead time. The number that really wait is W / (1 + X/N), where X
is the demand that the standing holds back. With no stock X = W, which is exact for any life. With
stock, X is the larger of two first-order terms, and at most D:

- The demand in a lead time that finds no spare. This is exact for lives that do not vary.
- W plus twice the queue that a waiting position has beside it. This is the tail of the exact chain
  for exponential lives. Half of that queue goes with ordering one for one, and fades in large lots.
"""

from dataclasses import dataclass

import numpy as np

from maintplan.life.arrays import Array, Numbers, Rows, ignore_float_errors


@dataclass(frozen=True)
class Standing:
    """Arrays with one entry a row.

    `slowed` is the share of the demand that stops while its position stands; rounds do not.
    `running_cost` is what a running position costs in maintenance, per time unit. `present_share`
    is the discounted rate of demand, from new parts on, over the long-run rate.
    """

    units: Array
    slowed: Array
    running_cost: Array
    present_share: Array

    @ignore_float_errors
    def waiting_share(
        self,
        rows: Rows,
        waiting: Numbers,
        demand: Numbers,
        unmet: Numbers,
        queued: Numbers,
        lot: Numbers,
    ) -> Array:
        """The share of W that really waits.

        `waiting` is W and `demand` is D, in positions. `unmet` is the share of demands that find
        no spare, `queued` the mean number that wait when any does, and `lot` the jobs in an order.
        """
        beside = np.fmax(queued - 1, 0) * np.fmax(1 - waiting / demand, 0)
        held_back = np.fmax(demand * unmet, waiting + (1 + 1 / np.maximum(lot, 1)) * beside)
        held_back = np.minimum(held_back, demand)
        return 1 / (1 + held_back * self.slowed[rows] / self.units[rows])
