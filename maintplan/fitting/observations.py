"""What was seen of each unit: the input of every fit."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maintplan.life.arrays import Array, Mask, Rows


@dataclass(frozen=True, eq=False)
class Observations:
    """Each row is `count` units, watched from the age `entry`, that failed in (lower, upper].

    The two are equal for a failure at a known age, and `upper` is infinite for a suspension: a
    unit that was still running at `lower`, or was removed unfailed.

    `position` numbers the place in which each unit ran, where the rows of a place are its lives
    in order of time. `mode` holds each failure's mode as text, or "". `repaired` says that a
    failure left the age as it was, so that the next row enters where it ended.
    """

    lower: Array
    upper: Array
    entry: Array
    count: Array
    position: Rows | None = None
    mode: NDArray[np.object_] | None = None
    repaired: bool = False

    @classmethod
    def of(cls, ages: ArrayLike, failed: ArrayLike = True, entry: ArrayLike = 0) -> "Observations":
        """One unit for each age, which `failed` there or was still running, seen from `entry`."""
        lower, start = np.broadcast_arrays(np.asarray(ages, float), np.asarray(entry, float))
        return cls(lower, np.where(failed, lower, np.inf), start, np.ones(len(lower)))

    def take(self, rows: Mask | Rows) -> "Observations":
        position = None if self.position is None else self.position[rows]
        mode = None if self.mode is None else self.mode[rows]
        ages = (self.lower[rows], self.upper[rows], self.entry[rows])
        return Observations(*ages, self.count[rows], position, mode, self.repaired)

    def followed_by(self, more: "Observations") -> "Observations":
        """Both together, with no positions or modes."""
        names = ("lower", "upper", "entry", "count")
        lower, upper, entry, count = (np.append(getattr(self, n), getattr(more, n)) for n in names)
        return Observations(lower, upper, entry, count, repaired=self.repaired)

    def only(self, rows: Mask | Rows) -> "Observations":
        """With only these rows as failures. Another within a range ran to its middle."""
        others = self.failed.copy()
        others[rows] = False
        lower = np.where(others, (self.lower + self.upper) / 2, self.lower)
        return replace(self, lower=lower, upper=np.where(others, np.inf, self.upper))

    @cached_property
    def failed(self) -> Mask:
        return self.upper < np.inf

    @cached_property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @cached_property
    def suspensions(self) -> int:
        return int(self.count[~self.failed].sum())

    @cached_property
    def interval_failures(self) -> int:
        return int(self.count[self.failed & (self.lower < self.upper)].sum())

    @cached_property
    def late_entries(self) -> int:
        late = self.entry > 0
        if self.repaired:  # going on after a repair is no late entry
            late[1:] &= self.entry[1:] != self.upper[:-1]
        return int(self.count[late].sum())

    @cached_property
    def oldest(self) -> float:
        return float(np.where(self.failed, self.upper, self.lower).max(initial=0))
