"""What day it is in a plant, and where and how old its parts in service are."""

import datetime
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from maintplan.days import calendar_date
from maintplan.errors import Fault, InputError
from maintplan.inputs.account import Reading
from maintplan.inputs.build import stated_of
from maintplan.inputs.config import Config
from maintplan.inputs.installed import InstalledFile
from maintplan.inputs.plant import PlantInput, Settings
from maintplan.inputs.schedule import InstalledReading
from maintplan.plant.assets import Asset, Position
from maintplan.plant.model import Item, Positions
from maintplan.spelling import Spelling, option, spelt
from maintplan.words import count, flow_yaml, once_each, some_names, yaml_scalar

if TYPE_CHECKING:
    from maintplan.plant.history import InService

_MOST_NEW, _MOST_NEW_IN_ALL = 1000, 100_000  # positions that are listed one by one
_TODAY_FROM = {"records": " (the end of the records)", "clock": " (the computer's date)"}


def with_positions(
    read: PlantInput,
    today: datetime.date | None,
    installed: Path | None,
    options: Mapping[str, Any],
) -> PlantInput:
    """The plant on a day, with the positions of each item that has a lifetime.

    `today`, `installed` and its reading `options` stand in place of the items' own keys.
    """
    items = read.plant.items
    lives = [cast(Item[Config], item) for item in items if isinstance(item.settings, Config)]
    for item in lives:
        if not item.settings.labels.hours:
            remedy = "make it hour, day, week, month or year, or add `usage`, such as 250 km/day"
            raise InputError(
                read.fault(item, "time_unit", f"a schedule needs the calendar; {remedy}")
            )
    finder = PositionFinder(read, *_find_today(items, today), installed, options)
    found = finder.find(lives)
    placed = tuple(replace(item, positions=found.get(item.row)) for item in items)
    return replace(
        read,
        plant=replace(read.plant, items=placed, today=finder.today),
        files=(*read.files, *(reading.path for reading in finder.readings)),
        readings=(*read.readings, *finder.readings),
        notes=(*read.notes, *finder.notes),
        warnings=(*read.warnings, *finder.warnings, *once_each(finder.miscounts.items())),
        today_from=finder.today_from,
    )


def _find_today(
    items: Sequence[Item[Settings]], given: datetime.date | None
) -> tuple[datetime.date, str]:
    """The date, and where it is from."""
    stated = {given} if given else {day for item in items if (day := item.settings.today)}
    if len(stated) > 1:
        message = f"differs between the parts; give one date with {option('today')}"
        raise InputError(Fault(message, key="today"))
    if stated:
        return stated.pop(), "given"
    ends = [day for item in items if item.history and (day := calendar_date(item.history.end))]
    return (max(ends), "records") if ends else (datetime.date.today(), "clock")


@dataclass
class PositionFinder:
    """An item's positions come from an installed file, else from its log, or else are new."""

    read: PlantInput
    today: datetime.date
    today_from: str
    installed: Path | None
    options: Mapping[str, Any]
    readings: list[Reading] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    miscounts: dict[str, str] = field(default_factory=dict)

    def find(self, items: Sequence[Item[Config]]) -> dict[int, Positions]:
        """By each item's row."""
        found = self._from_files(items)
        missing = [item for item in items if item.row not in found]
        running = {item.row: (item.in_service, _without_jobs(item)) for item in missing}
        found |= {
            item.row: self._from_history(item, *running[item.row])
            for item in missing
            if any(running[item.row])
        }
        new = [item for item in missing if item.row not in found]
        if unlisted := [i.name for i in missing if self.installed or i.settings.installed]:
            self.warnings.append(
                f"the installed file has no row for {some_names(unlisted)}; their positions are "
                "taken from their records, or else as new today."
            )
        elif new:
            whose = (
                f"the positions of {some_names(item.name for item in new)}"
                if found
                else "all positions"
            )
            remedy = f"give their dates with {option('installed')}"
            self.notes[f"No ages are known, so {whose} are taken as new today; {remedy}."] = None
        one_by_one = sum(min(item.settings.units, _MOST_NEW) for item in new) <= _MOST_NEW_IN_ALL
        return found | {item.row: _new(item.settings, one_by_one) for item in new}

    def _from_files(self, items: Sequence[Item[Config]]) -> dict[int, Positions]:
        sharing, found, faults = defaultdict(list), {}, []
        for item in items:
            if path := self.installed or item.settings.installed:
                sharing[path].append(item)
        said_today = f"{self.today}{_TODAY_FROM.get(self.today_from, '')}"
        for path, owners in sharing.items():
            configs = [item.settings for item in owners]
            stated = configs[0].installed_reading or InstalledReading.checked()
            options = InstalledReading.checked(
                **stated.model_dump(exclude_none=True) | dict(self.options)
            )
            with spelt(_as_keys()) if owners[0].row else nullcontext():
                file = InstalledFile(path, options)
                placed = file.positions(configs, self.today, said_today, self.read.partial)
            self.readings.append(file.reader.account())
            self.warnings += self.readings[-1].warnings
            for owner, positions in placed.items():
                found[owners[owner].row] = positions
                if _is_miscounted(owners[owner], positions):
                    faults.append(file.miscount(owner, configs[owner], positions.total))
        if faults:
            raise InputError(*faults)
        return found

    def _from_history(
        self, item: Item[Config], known: "Sequence[InService]", unknown: "Sequence[InService]"
    ) -> Positions:
        """The ages of the `unknown` are only the least that they can be."""
        assert item.history
        config, running, as_of = item.settings, (*known, *unknown), calendar_date(item.history.end)
        pace = np.array([each.pace or config.daily_running for each in running])
        since = (self.today - (as_of or self.today)).days
        age = np.array([each.age for each in running]) + since * pace
        fitted = max((each.installed for each in running if each.installed), default=self.today)
        if fitted > self.today or (age < -pace).any():
            message = (
                f"the records run to {as_of}, and hold parts fitted after today, {self.today}; "
                f"give a later {option('today')}, or an earlier lifetime.as_of"
            )
            raise InputError(Fault(message, str(config.lifetime.records)))
        self.notes |= dict.fromkeys(self._notes_on_history(item, as_of if since > 0 else None))
        positions = Positions(
            age=age.clip(0),
            pace=pace,
            count=np.array([each.count for each in running], float),
            dated=np.array([bool(e.installed and not (e.pace or config.usage)) for e in running]),
            places=list(_numbered([each.position for each in running])),
            origin="records",
            at_least=np.append([np.nan] * len(known), age[len(known) :].clip(0))
            if unknown
            else None,
        )
        if unknown:
            self.notes[
                "Positions with no job in the records get guessed ages, which the ranges take as "
                f"known; give their dates with {option('installed')}."
            ] = None
        if _is_miscounted(item, positions):
            self.miscounts[item.name if item.row else ""] = (
                "the records show "
                f"{count(positions.total, 'position')} in service, but `units` is "
                f"{config.units:,}. Jobs and forecasts are for the {positions.total:,}; list "
                f"every position with {option('installed')}."
            )
        return positions

    def _notes_on_history(self, item: Item[Config], ended: datetime.date | None) -> Iterator[str]:
        if ended and not self.read.later_rows:
            yield (
                f"The records end on {ended}; their parts are taken to have run on since, and none "
                "to have been replaced."
            )
        if item.settings.lifetime.as_of == "last":
            yield (
                "With as_of: last, an asset whose rows stop long before the end is taken to have "
                f"left service; list those that have not with {option('installed')}."
            )
        if any(each.pace for each in item.in_service):
            yield "Each position runs at the pace that its meter shows over the last year or so."


def _without_jobs(item: Item[Config]) -> "Sequence[InService]":
    """A Bayesian estimate counts the positions that have had no job, and so does its forecast."""
    config = item.settings
    if not (item.history and config.lifetime.estimate == "bayes"):
        return ()
    from maintplan.plant.watch import Watch

    units = stated_of(config, item.history).units
    found = Watch(item.history, units).without_jobs
    room = (units or math.inf) - sum(each.count for each in item.in_service)
    return found if sum(each.count for each in found) <= room else ()


def _is_miscounted(item: Item[Config], positions: Positions) -> bool:
    """A row of a list is planned for its `units`, whether it states them or not."""
    is_stated = item.row > 0 or "units" in item.settings.model_fields_set
    return is_stated and positions.total != item.settings.units


def _numbered(places: list[Position]) -> Iterator[Position]:
    """A position that has no name, or one that is taken, gets a number."""
    seen = Counter[str]()
    for place in places:
        seen[name := place.name] += 1
        yield (
            place
            if name and seen[name] == 1
            else place._replace(slot=f"{place.slot} #{seen[name]}".strip())
        )


def _new(config: Config, one_by_one: bool) -> Positions:
    listed = config.units == 1 or (one_by_one and config.units <= _MOST_NEW)
    names = [str(n) for n in range(1, config.units + 1)] if listed else ["all"]
    return Positions(
        age=np.zeros(len(names)),
        pace=np.full(len(names), config.daily_running),
        count=np.full(len(names), config.units / len(names)),
        dated=np.full(len(names), not config.usage),
        places=[Position(Asset(name)) for name in names],
    )


def _as_keys() -> Spelling:
    """Beside a list, which has the flags, the installed file is read by keys of the defaults."""
    today = option("today")

    def spell(name: str, value: Any) -> str:
        if name == "today":
            return today
        return f"`installed_reading.{name}" + (
            "`" if value is None else f": {flow_yaml(value, yaml_scalar)}`"
        )

    return spell
