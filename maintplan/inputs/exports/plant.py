"""From the joined exports to each item's positions by criticality, its history and its costs."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean, median_high
from typing import Any, NamedTuple

import numpy as np

from maintplan.errors import InputError
from maintplan.inputs.exports.items import ListedItem
from maintplan.inputs.exports.model import Exports
from maintplan.inputs.exports.previous import Earlier, SavedPlan
from maintplan.inputs.exports.read import read_exports
from maintplan.inputs.exports.spec import ANY, PlantSpec
from maintplan.inputs.tables.units import is_headed
from maintplan.inputs.values import parse_duration, parse_number, unit_name
from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.events import Status, rows_of
from maintplan.plant.exports import NO_CODES, Window
from maintplan.plant.history import History
from maintplan.plant.job_costs import JobCosts, job_costs
from maintplan.plant.names import Names, name_key
from maintplan.plant.positions import (
    OtherUse,
    PartJobs,
    Places,
    other_use,
    positions_and_jobs,
    renewing_tasks,
)
from maintplan.plant.practice import Practice, item_watch, plant_history, practices
from maintplan.plant.watch import Watch
from maintplan.words import HOURS, closest, quoted, some_names


class Group(NamedTuple):
    """An item's positions of one criticality, which is "" if they have none; None if of several.

    Attributes:
        rate: The production that one of them loses in an hour.
        pieces: What a job takes, at each.
        failures, planned: The jobs that the log shows.
        places: Their rows among the plant's positions.
        earlier: What a previous plan had for them.
    """

    criticality: str | None
    rate: float
    assets: tuple[str, ...] = ()
    pieces: tuple[float, ...] = ()
    failures: int = 0
    planned: int = 0
    practice: Practice = Practice()
    places: Rows = NO_CODES
    earlier: Earlier | None = None


@dataclass
class PlantItem:
    """`stated` is its entry in `parts`, under the `key`. Its most critical group is first.
    `unlisted` says that some of its positions are known only from the log, and `in_part` that
    its jobs take under half of the pieces in the bill of materials."""

    code: int
    listed: ListedItem
    key: str = ""
    stated: dict[str, Any] = field(default_factory=dict)
    groups: list[Group] = field(default_factory=list)
    watch: Watch | None = None
    unlisted: bool = False
    in_part: bool = False

    @property
    def name(self) -> str:
        return self.listed.name

    @property
    def description(self) -> str:
        return str(self.stated.get("description") or self.listed.description)

    @property
    def is_stocked(self) -> bool:
        """Whether the list of items has it, or `parts` gives its price."""
        return bool(self.listed.place) or "unit_price" in self.stated_in("spares")

    def has_own_clock(self, spec: PlantSpec) -> bool:
        unit = unit_name(self.stated.get("time_unit") or spec.time_unit)
        return unit != spec.time_unit or "usage" in self.stated

    def stated_in(self, section: str) -> dict[str, Any]:
        return found if isinstance(found := self.stated.get(section), dict) else {}


@dataclass(frozen=True, eq=False)
class JoinedPlant:
    """`prices` are by the item's code, and NaN where there is none. `history` is that of all items;
    None if the orders show no parts. `task` is by position: the task that renews it, or −1. `fixed`
    marks the tasks that renew none."""

    exports: Exports
    items: list[PlantItem]
    prices: Array
    places: Places
    jobs: PartJobs
    costs: JobCosts
    history: History | None
    task: Rows
    fixed: Mask

    @property
    def spec(self) -> PlantSpec:
        return self.exports.spec

    @cached_property
    def other_use(self) -> OtherUse:
        """Within the days for which both the orders and the movements are known."""
        exports = self.exports
        window = exports.moved or Window(0, 0)
        if self.history and exports.logged and window.within(exports.logged).days > 0:
            window = window.within(exports.logged)
        return other_use(self.places, self.jobs, exports.orders, exports.demand, window)

    @cached_property
    def issued(self) -> Array:
        """By item, the pieces in all the movements."""
        issued = self.exports.issued
        return np.bincount(issued.item, issued.pieces, len(self.prices)).astype(float)

    @property
    def failures_unpriced(self) -> bool:
        """Whether the orders lack what makes a failure dearer than a planned job."""
        priced = any(self.spec.lost_production.values())
        return not (self.costs.downtime_shown if priced else self.costs.labour.known)[1]


def read_plant(
    spec: PlantSpec,
    progress: Callable[[str], None] = lambda _: None,
    previous: SavedPlan | None = None,
) -> JoinedPlant:
    exports = read_exports(spec, progress)
    items = _items(exports)
    # The orders were paid for at the listed prices, whatever `parts` states for the future.
    listed = np.array([np.nan, *(item.listed.figure("unit_price") for item in items)])
    stated = np.array([np.nan, *map(_stated_price, items)])
    paid, prices = np.where(listed > 0, listed, stated), np.where(stated > 0, stated, listed)
    places, jobs = positions_and_jobs(
        exports.orders, exports.named, exports.issued, exports.bom, paid
    )
    labour_only = False
    if reader := exports.readers.get("orders"):
        reader.set_aside(~np.isin(exports.order_rows, jobs.order), "renews_nothing")
        labour_only = "cost" in reader.roles and is_headed(reader.header("cost"), "labour_cost")
    task, renewing = renewing_tasks(places, jobs, exports.orders, exports.tasks)
    history = _Grouper(exports, places, jobs, task, previous).fill(items, progress)
    costs = job_costs(places, jobs, exports.orders, paid, labour_only)
    items = [item for item in items if (item.listed.place if exports.has("items") else item.groups)]
    return JoinedPlant(exports, items, prices, places, jobs, costs, history, task, ~renewing)


def _items(exports: Exports) -> list[PlantItem]:
    """All that any file names, in the order of their codes."""
    names, spec = exports.names.parts, exports.spec
    listed = [*exports.listed, *map(ListedItem, names.spelt[len(exports.listed) + 1 :])]
    items = [PlantItem(code, each) for code, each in enumerate(listed, 1)]
    for name, price in exports.left_out.items():
        if (at := names.find(name) or 0) > len(exports.listed):
            items[at - 1].listed.spares["unit_price"] = price
    if exports.has("purchases"):
        ordered = np.bincount(exports.purchases.item, exports.purchases.pieces, len(names))
        for item in items:
            item.listed.spares["on_order"] = float(ordered[item.code])
    faults = []
    for key, stated in spec.parts.items():
        code = names.find(key)
        if not code or (exports.has("items") and code > len(exports.listed)):
            guess = closest(key, names.spelt[1:5000])
            remedy = f"did you mean {quoted(guess)}?" if guess else "spell it as they do"
            faults.append(spec.document.fault(("parts", key), f"is no item of the files; {remedy}"))
        elif items[code - 1].key:
            faults.append(spec.document.fault(("parts", key), "is stated twice; keep one"))
        else:
            items[code - 1].key, items[code - 1].stated = key, stated
    if faults:
        raise InputError(*faults)
    return items


def _stated_price(item: PlantItem) -> float:
    with suppress(KeyError, ValueError):  # a faulty one is refused with the item's config
        return parse_number(item.stated_in("spares")["unit_price"]) or np.nan
    return np.nan


def _as_before(shown: Practice, earlier: Earlier | None) -> Practice:
    """A plant that follows a plan logs jobs of both intervals, and others that were moved. So
    today's interval stays as the previous plan had it, until a task states another, or the log
    shows that plan's own."""
    if earlier is None or shown.origin == "task":
        return shown
    was, planned = (
        math.isclose(shown.interval or math.inf, each or math.inf, rel_tol=1e-6)
        for each in (earlier.current_interval, earlier.interval)
    )
    if (was and shown.origin != "unsteady") or (planned and shown.origin in ("log", "")):
        return shown
    return Practice(earlier.current_interval, "log" if earlier.current_interval else "")


class _Grouper:
    def __init__(
        self,
        exports: Exports,
        places: Places,
        jobs: PartJobs,
        task: Rows,
        previous: SavedPlan | None,
    ) -> None:
        self.exports, self.places, self.jobs, self.previous = exports, places, jobs, previous
        self.per_day = 24 / HOURS[exports.spec.time_unit]
        size, listed = len(places.item), exports.assets
        criticality = listed.criticality if listed else [""] * len(exports.names.assets)
        self.classes = Names()
        self.rank = self.classes.codes([criticality[asset] for asset in places.asset.tolist()])
        self.rates = self._rates()
        self.failures, self.planned = (
            np.bincount(jobs.place, jobs.status == status, size)
            for status in (Status.FAILED, Status.PLANNED)
        )
        self.tasks = np.append(exports.tasks.every, np.nan)[task] * self.per_day

    def _rates(self) -> list[float]:
        """By class. Assets with no criticality take the middle one of the rates."""
        spec = self.exports.spec
        given = {name_key(name): rate for name, rate in spec.lost_production.items()}
        usual = given.get(ANY, median_high(given.values()) if given else 0.0)
        unpriced = [name for name in self.classes.spelt[1:] if name_key(name) not in given]
        if unpriced and given and ANY not in given:
            message = f"lacks the criticality {some_names(unpriced, 12)}; add a rate for each"
            raise InputError(spec.document.fault(("lost_production",), message))
        return [given.get(name_key(name), usual) for name in self.classes.spelt]

    def fill(self, items: list[PlantItem], progress: Callable[[str], None]) -> History | None:
        """Give the items their groups and their watch."""
        exports, places = self.exports, self.places
        codes, history = np.unique(places.item), None
        histories: Iterator[History | None] = iter([None] * len(codes))
        position = np.arange(len(places.item))
        if exports.logged and exports.orders_have_parts and len(self.jobs.place):
            started = np.full(len(exports.names.assets), np.nan)
            if exports.assets:
                started[: len(exports.assets.started)] = exports.assets.started
            history, place = plant_history(
                places,
                self.jobs,
                exports.orders,
                started,
                exports.names,
                exports.logged,
                self.per_day,
            )
            histories, position = history.of_items(codes), np.argsort(place)
        each = zip(codes.tolist(), rows_of(codes, places.item), histories, strict=True)
        for done, (code, rows, own) in enumerate(each):
            self._fill(items[code - 1], rows, position, own)
            progress(f"found the positions of {done:,} of {len(codes):,} items")
        for item in items:
            if not item.groups and item.stated_in("lifetime"):
                item.groups = [Group(None, self.rates[0], earlier=self._earlier(item, None))]
        return history

    def _fill(self, item: PlantItem, rows: Rows, position: Rows, history: History | None) -> None:
        ranks = self.rank[rows]
        classes = sorted(set(ranks.tolist()), key=lambda n: (-self.rates[n], self.classes.spelt[n]))
        # These keys are of all the item's positions, which must then be planned as one.
        as_one = "units" in item.stated or "budget" in item.stated_in("spares")
        groups = [rows] if as_one else [rows[ranks == each] for each in classes]
        stated = self._stated_interval(item)
        intervals = [stated or self._task_interval(group) for group in groups]
        found = [Practice(each, "task" if each else "") for each in intervals]
        item.unlisted = not self.places.listed[rows].all()
        item.in_part = bool(self.places.in_part[rows].any())
        earlier = [self._earlier(item, self._criticality(group)) for group in groups]
        if history:
            positions = [position[group] for group in groups]
            found = list(map(_as_before, practices(history, positions, intervals), earlier))
            item.watch = item_watch(
                history,
                positions,
                [each.interval for each in found],
                position[rows[~self.places.listed[rows]]],
                float(np.nan_to_num(item.listed.figure("lead_time"))),
            )
        item.groups = list(map(self._group, groups, found, earlier))

    def _criticality(self, rows: Rows) -> str | None:
        ranks = set(self.rank[rows].tolist())
        return None if len(ranks) > 1 else self.classes.spelt[ranks.pop()]

    def _earlier(self, item: PlantItem, criticality: str | None) -> Earlier | None:
        unit = self.exports.spec.time_unit
        return self.previous.earlier(item.name, criticality, unit) if self.previous else None

    def _group(self, rows: Rows, practice: Practice, earlier: Earlier | None) -> Group:
        ranks, spelt = self.rank[rows].tolist(), self.exports.names.assets.spelt
        alike = len(set(ranks)) == 1
        return Group(
            criticality=self._criticality(rows),
            rate=self.rates[ranks[0]] if alike else fmean(self.rates[rank] for rank in ranks),
            assets=tuple(spelt[asset] for asset in self.places.asset[rows].tolist()),
            pieces=tuple(self.places.pieces[rows].tolist()),
            failures=int(self.failures[rows].sum()),
            planned=int(self.planned[rows].sum()),
            practice=practice,
            places=rows,
            earlier=earlier,
        )

    def _task_interval(self, rows: Rows) -> float | None:
        found = [each for each in self.tasks[rows].tolist() if each > 0]
        return float(f"{median_high(found):.9g}") if found else None

    def _stated_interval(self, item: PlantItem) -> float | None:
        if item.has_own_clock(self.exports.spec):  # and so a lifetime of its own
            return None
        try:
            value = parse_duration(item.stated["current_interval"], self.exports.spec.time_unit)
        except (KeyError, ValueError):  # a faulty one is refused with the item's config
            return None
        return value if value > 0 else None
