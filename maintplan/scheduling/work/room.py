"""What is left for more jobs: the crew's hours, the spares, and the money."""

import math
from dataclasses import dataclass, replace

from maintplan.life.arrays import Array, Mask, Rows

SLACK = 1e-9


def in_lots(pieces: float, pack: float, min_order: float) -> float:
    """The least order that holds so many."""
    return math.ceil(max(pieces, min_order) / pack - SLACK) * pack if pieces > SLACK else 0.0


@dataclass
class Room:
    """`week` is by day, and `hours` by week. The other arrays have a row for each item.

    Attributes:
        spares: By day, the pieces that jobs can still take up to then.
        owned: Those that they can take without a purchase; negative once some must be bought.
    """

    week: Rows
    hours: Array
    spares: Array
    owned: Array
    price: Array
    pack: Array
    min_order: Array
    money: float = math.inf

    def copy(self) -> "Room":
        return replace(
            self, hours=self.hours.copy(), spares=self.spares.copy(), owned=self.owned.copy()
        )

    def has_hours(self, hours: float) -> Mask:
        return (self.hours >= hours - SLACK)[self.week]

    def first_day(self, item: int, pieces: float) -> int:
        """The first on which a job can take these, and leave each later job its own."""
        short = (self.spares[item] < pieces - SLACK).nonzero()[0]
        return int(short[-1]) + 1 if len(short) else 0

    def bought(self, item: int, more: float = 0.0) -> float:
        """The pieces that jobs make it buy, if they take so many more."""
        return in_lots(more - self.owned[item], self.pack[item], self.min_order[item])

    def bill(self, item: int, pieces: float) -> float:
        """What taking these adds to the purchases."""
        if self.money == math.inf:
            return 0.0
        return float(self.price[item] * (self.bought(item, pieces) - self.bought(item)))

    def open_days(self, hours: float, needs: list[tuple[int, float]]) -> Mask:
        """For jobs of so many hours in all, which need pieces of different items."""
        found = self.has_hours(hours)
        found[: max(self.first_day(*need) for need in needs)] = False
        if self.money < math.inf and sum(self.bill(*need) for need in needs) > self.money + SLACK:
            found[:] = False
        return found

    def take(self, day: int, hours: float, item: int, pieces: float) -> None:
        """Negative amounts give them back."""
        self.hours[self.week[day]] -= hours
        self.money -= self.bill(item, pieces)
        self.spares[item, day:] -= pieces
        self.owned[item] -= pieces
