"""What is known of a plant: its assets and items, what stands where, and what has happened."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Generic, TypeVar

import numpy as np

from maintplan.life import Lifetime
from maintplan.life.arrays import Array, Mask
from maintplan.plant.assets import Position
from maintplan.plant.names import Names, name_key
from maintplan.stock.issues import Issues

if TYPE_CHECKING:  # a plant without records need not load the fitting
    from maintplan.plant.history import History, InService

Settings = TypeVar("Settings", covariant=True)

_HAZARDS = np.append(0, np.geomspace(1e-6, 20, 400))  # past an age, to where no part is left


@dataclass(frozen=True)
class Positions:
    """An item's parts in service today. An entry of each array stands for `count` alike parts.

    Attributes:
        age: In the lifetime's unit.
        pace: How much they age in a day.
        checked: The age at the last test or inspection, where that is known; else NaN.
        dated: Those that age by the calendar, from a known day.
        places: Where they are.
        origin: What their ages rest on: "installed", "records" or "new".
        at_least: For those with no job in the records, how long they were watched; else NaN.
            Their `age` is a guess, from that to `at_most`.
    """

    age: Array
    pace: Array
    count: Array
    checked: Array | None = None
    dated: Mask | None = None
    places: Sequence[Position] = ()
    origin: str = "new"
    at_least: Array | None = None
    at_most: float = np.inf

    @property
    def total(self) -> int:
        return int(self.count.sum())

    @property
    def guessed(self) -> Mask:
        return np.full(len(self.age), False) if self.at_least is None else self.at_least >= 0

    def likely(self, life: Lifetime) -> "Positions":
        """With the guessed ages spread over those that they may have: in a steady state, ages have
        a density in proportion to the survival."""
        if self.at_least is None:
            return self
        least, counts = self.at_least[self.guessed], self.count[self.guessed]
        passed = life.cumulative_hazard(least)[:, None] + _HAZARDS
        ages = np.clip(
            life.age_at_hazard(passed), least[:, None], np.maximum(self.at_most, least)[:, None]
        )
        below = np.cumsum(np.diff(ages) * np.exp(-_HAZARDS[1:]), axis=1)
        shares = (counts.cumsum() - counts / 2) / counts.sum()
        age = self.age.copy()
        age[self.guessed] = [
            np.interp(share * some[-1], np.append(0, some), own) if some[-1] else own[0]
            for share, some, own in zip(shares, below, ages, strict=True)
        ]
        return replace(self, age=age)

    def last_check(self, interval: float) -> Array:
        """The age at the last look. Where it is not known, all so far were on time."""
        on_time = np.maximum(np.ceil(self.age / interval - 1e-9) - 1, 0) * interval
        known = on_time if self.checked is None else self.checked
        return np.where(np.isnan(known), on_time, known)


@dataclass(frozen=True)
class Item(Generic[Settings]):
    """A kind of part.

    Attributes:
        settings: What the planner states for it. The model carries them, and never looks inside.
        row: Its row in the list of items; 0 if there is no list.
        site, store, unit: Where the list says that it is kept, and in what it is counted.
        history: Its lives and jobs, from the events that name it.
        positions: Where it is in service, once a date has been set.
    """

    name: str
    settings: Settings
    row: int = 0
    site: str = ""
    store: str = ""
    unit: str = ""
    history: "History | None" = None
    positions: Positions | None = None

    @property
    def in_service(self) -> "Sequence[InService]":
        """The parts that its history shows still running; at its own site, if any is there."""
        running = self.history.in_service if self.history else ()
        site = name_key(self.site)
        return [r for r in running if site and name_key(r.position.asset.site) == site] or running


@dataclass(frozen=True)
class Movements:
    """What left the store, net of returns, for the items in `names`, listed or not.

    A period of `issues` lasts `days` days. `first` and `last` are the first and last days covered,
    where the periods have dates.
    """

    names: Names
    issues: Issues
    days: float
    first: datetime.date | None
    last: datetime.date | None

    def of(self, names: Sequence[str]) -> Issues:
        """The issues of these items, in this order."""
        return self.issues.of(np.array([self.names.find(name) or -1 for name in names], np.intp))


@dataclass(frozen=True)
class Plant(Generic[Settings]):
    """`today` is the day that the positions' ages are of."""

    items: tuple[Item[Settings], ...]
    movements: Movements | None = None
    today: datetime.date | None = None
