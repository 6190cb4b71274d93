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
        if self.min is not None:
            point = max(self.min - step * self.below, -step)
        elif self.quantity:
            point = max((self.max or 0) - self.quantity, -step)
        else:
            point = proposed[0]
        if self.quantity or self.max is None:
            return point, self.quantity or proposed[1]
        point = min(point, self.max - step)
        if job == 1:
            return point, self.max - point
        # From the max, stock falls by whole jobs until it is at the point or below.
        jobs = math.ceil((self.max - point) / job)
        return (self.max // job - jobs + 1) * job - 1, jobs * job
