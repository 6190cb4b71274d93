"""A min and a max as a plant's system holds them, and the rule that they amount to."""

import math
from typing import NamedTuple


class StockSettings(NamedTuple):
    """None where one is not set. `below` says that the system orders only below the min."""

    min: float | None
    max: float | None
    quantity: float | None
    below: bool

    def rule(
        self, proposed: tuple[float, float], step: float = 1, job: int = 1
    ) -> tuple[float, float]:
        """The reorder point and the order quantity; the `proposed` ones fill in what is not set.

        Stock is counted in `step`s, and taken a `job` at a time. A min that equals the max keeps
        that many, one for one.
        """
        most = None if self.max is None else math.floor(self.max / step + 1e-9) * step
        if self.min is not None:
            point = max(math.floor(self.min / step + (-1e-9 if self.below else 1e-9)), -1) * step
        elif self.quantity:
            point = max((most or 0) - self.quantity, -step)
        else:
            point = proposed[0]
        if self.quantity or most is None:
            return point, max(self.quantity, step) if self.quantity else proposed[1]
        point = min(point, most - step)
        if job == 1:
            return point, most - point
        # From the max, stock falls by whole jobs until it is at the point or below.
        jobs = math.ceil((most - point) / job)
        return (most // job - jobs + 1) * job - 1, jobs * job
