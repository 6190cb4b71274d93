"""What day it is, and how old the parts in service are."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from maintplan.errors import Fault, InputError
from maintplan.inputs.config import StockItem
from maintplan.inputs.installed import InstalledFile, Placed, daily_running
from maintplan.inputs.schedule import InstalledReading
from maintplan.inputs.section import problems_in
from maintplan.jobs.part import Part
from maintplan.scheduling.dates import Positions
from maintplan.spelling import Spelling, option, spelt
from maintplan.words import count, listing, quoted

_MOST_NEW, _MOST_NEW_IN_ALL = 1000, 100_000  # positions that are listed one by one


def some_names(names: Sequence[str]) -> str:
    shown = [quoted(name) for name in names[:3]]
    return listing([*shown, f"{len(names) - 3:,} more"] if names[3:] else shown)


def find_today(
    parts: Sequence[Part], stocked: Sequence[StockItem], given: datetime.date | None
) -> tuple[datetime.date, str]:
    """The date, and where it is from."""
    dates = [part.config.today for part in parts] + [item.today for item in stocked]
    stated = {given} if given else set(filter(None, dates))
    if len(stated) > 1:
        message = f"differs between the parts; give one date with {option('today')}"
        raise InputError(Fault(message, key="today"))
    if stated:
        return stated.pop(), "given"
    ends = [part.source.as_of for part in parts if part.source.as_of]
    return (max(ends), "records") if ends else (datetime.date.today(), "clock")


@dataclass
class Census:
    """Finds each part's positions, and keeps what must be said about them.

    `installed` and `reading` stand in place of the configs' keys. In a parts list (`listed`) most
    reading options are the list's, so messages name the keys. With `partial`, only some of the
    list has a plan.
    """

    today: datetime.date
    today_from: str
    installed: Path | None
    reading: Mapping[str, Any]
    listed: bool = False
    partial: bool = False
    files: list[str] = field(default_factory=list)
    accounts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def take(self, parts: Sequence[Part]) -> list[Placed]:
        found = self._from_files(parts)
        unlisted = [
            part.config.name
            for n, part in enumerate(parts)
            if n not in found and (self.installed or part.config.installed)
        ]
        for n, part in enumerate(parts):
            if n not in found and part.source.in_service:
                found[n] = self._from_records(part)
        new = [part for n, part in enumerate(parts) if n not in found]
        if unlisted:
            self.warnings.append(
                f"the installed file has no row for {some_names(unlisted)}; their positions are "
                "taken from their records, or else as new today."
            )
        elif new:
            whose = "all positions"
            if len(new) < len(parts):
                whose = f"the positions of {some_names([part.config.name for part in new])}"
            self.notes.append(
                f"No ages are known, so {whose} are taken as new today; give their dates with "
                f"{option('installed')}."
            )
        one_by_one = sum(min(part.config.units, _MOST_NEW) for part in new) <= _MOST_NEW_IN_ALL
        return [found.get(n) or _new(part, one_by_one) for n, part in enumerate(parts)]

    def _from_files(self, parts: Sequence[Part]) -> dict[int, Placed]:
        sharing, found, faults = defaultdict(list), {}, []
        for n, part in enumerate(parts):
            if path := self.installed or part.config.installed:
                sharing[path].append(n)
        origin = {"records": " (the end of the records)", "clock": " (the computer's date)"}
        said_today = f"{self.today}{origin.get(self.today_from, '')}"
        for path, numbers in sharing.items():
            configs = [parts[n].config for n in numbers]
            reading = self._reading(configs[0].installed_reading)
            with spelt(_as_keys()) if self.listed else nullcontext():
                file = InstalledFile(path, reading)
                placed = file.placed(configs, self.today, said_today, self.partial)
            self.files.append(str(path))
            self.accounts.append(file.account)
            if file.unused:
                self.notes.append(f"Not used from {path}: {file.unused}.")
            self.warnings += file.sheet.warnings
            for owner, its in placed.items():
                config, total = configs[owner], int(its.positions.count.sum())
                found[numbers[owner]] = its
                if total != config.units and (self.listed or "units" in config.model_fields_set):
                    faults.append(file.miscount(owner, config, total))
        if faults:
            raise InputError(*faults)
        return found

    def _reading(self, stated: InstalledReading | None) -> InstalledReading:
        settings = (stated.model_dump(exclude_none=True) if stated else {}) | dict(self.reading)
        try:
            return InstalledReading.model_validate(settings)
        except ValidationError as error:
            faults = (Fault(message, option(str(path[0]))) for path, message in problems_in(error))
            raise InputError(*faults) from None

    def _from_records(self, part: Part) -> Placed:
        config, rows, as_of = part.config, part.source.in_service, part.source.as_of
        pace = np.array([row.pace or daily_running(config) for row in rows])
        since = (self.today - (as_of or self.today)).days
        age = np.array([row.age for row in rows]) + since * pace
        fitted = max((row.installed for row in rows if row.installed), default=self.today)
        if fitted > self.today or (age < -pace).any():
            message = (
                f"the records run to {as_of}, and hold parts fitted after today, {self.today}; "
                f"give a later {option('today')}, or an earlier lifetime.as_of"
            )
            raise InputError(Fault(message, str(config.lifetime.records)))
        note = (
            f"The records end on {as_of}; their parts are taken to have run on since, and none to "
            "have been replaced."
        )
        if since > 0 and not part.source.later_rows and note not in self.notes:
            self.notes.append(note)
        note = (
            "With as_of: last, an asset whose rows stop long before the end is taken to have left "
            f"service; list those that have not with {option('installed')}."
        )
        if config.lifetime.as_of == "last" and note not in self.notes:
            self.notes.append(note)
        note = "Each position runs at the pace that its meter shows over the last year or so."
        if any(row.pace for row in rows) and note not in self.notes:
            self.notes.append(note)
        counts = np.array([row.count for row in rows], float)
        stated = self.listed or "units" in config.model_fields_set
        if stated and (total := int(counts.sum())) != config.units:
            self.warnings.append(
                f"{config.name + ': ' if self.listed else ''}the records show "
                f"{count(total, 'position')} in service, but `units` is {config.units:,}. Jobs and "
                f"forecasts are for the {total:,}; list every position with {option('installed')}."
            )
        names, seen = [], Counter[str]()
        for row in rows:
            seen[name := row.position or ""] += 1
            names.append(name if name and seen[name] == 1 else f"{name} #{seen[name]}".strip())
        dated = np.array([bool(row.installed and not (row.pace or config.usage)) for row in rows])
        return Placed(names, Positions(age.clip(0), pace, counts, dated=dated), "records")


def _new(part: Part, one_by_one: bool) -> Placed:
    units = part.config.units
    listed = units == 1 or (one_by_one and units <= _MOST_NEW)
    names = [str(n) for n in range(1, units + 1)] if listed else ["all"]
    ones = np.ones(len(names))
    pace, dated = daily_running(part.config) * ones, np.full(len(names), not part.config.usage)
    positions = Positions(0 * ones, pace, units / len(names) * ones, dated=dated)
    return Placed(names, positions, "new")


def _as_keys() -> Spelling:
    """Spells the installed file's reading options as keys of the defaults."""
    today = option("today")

    def spell(name: str, value: Any) -> str:
        if name == "today":
            return today
        if isinstance(value, dict):
            value = "{" + ", ".join(f"{role}: {header}" for role, header in value.items()) + "}"
        return f"`installed_reading.{name}" + ("`" if value is None else f": {value}`")

    return spell
