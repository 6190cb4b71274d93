"""The stock to keep for failures, where today's parts are older or younger than the long run's.

A stock rule is made for the long-run mix of ages. Today's order takes the same risk of running out
as the rule does, but with the failures that today's ages give.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from maintplan.life.arrays import Array

YOUNG = 0.5
"""Below this share of the usual failures, less is kept than the rule asks for."""

_SURGE = 3  # lead times after the first, whose extra failures today's order covers too
_STEPS = 200  # at most, in a rise of the stock from today's to the rule's


@dataclass(frozen=True)
class Reserve:
    """In spares, of which a failure takes `pieces`.

    `today` lasts a lead time from now, beyond the jobs in it, but for the chance `risk`; the mean
    need beyond them is `expected`. `usual` is the long-run use by failures in a lead time. No more
    than `most` may be kept.
    """

    today: float
    expected: float
    risk: float
    usual: float
    pieces: int
    most: float

    def adjusted(
        self, by_rule: Array, claimed: Array, failing: Array, stock: float, notice: int
    ) -> Array:
        """The spares that must have been got by each day, where the rule alone wants `by_rule`.

        `claimed` are those used by then or due for jobs, `failing` is the mean use by failures in
        the lead time from each day, and `stock` is today's, on hand and on order.
        """
        extra = np.maximum(failing - self.usual, 0)
        raised = by_rule + np.floor(extra / self.pieces) * self.pieces
        raised[0] = by_rule[0]
        needed = claimed[0] + self.today
        if self.expected > self.usual and needed > max(by_rule[0], stock):
            # From tomorrow the plant's system follows the rule, which cannot keep up with a surge.
            raised[0] = needed + np.floor(extra[notice::notice][:_SURGE].sum())
        wanted = np.maximum(by_rule, np.minimum(raised, claimed + self.most))
        # Tests find their failures on one day, and the spares must be there on that morning.
        near = np.maximum(failing, np.append(failing[1:], 0))[: len(wanted)]
        if (young := np.logical_and.accumulate(near < YOUNG * self.usual)).any():
            enough = np.maximum(lasting_stock(near[young], self.risk, self.pieces), self.today)
            enough[0] = self.today
            wanted[young] = np.minimum(wanted[young], claimed[young] + enough)
        return wanted


def lasting_stock(means: Array, risk: float, pieces: float) -> Array:
    """The stock that lasts against Poisson demands of these mean pieces, but for the risk. Each
    demand takes so many `pieces`."""
    most = means.max() / pieces
    counts = np.unique(np.linspace(1, most + 8 * np.sqrt(most) + 8, _STEPS).astype(int))
    needed_from = special.gammaincinv(counts, risk)
    return pieces * np.append(0, counts)[needed_from.searchsorted(means / pieces)]
