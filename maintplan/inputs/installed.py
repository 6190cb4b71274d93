"""A table of the positions in service: which part is in each, and since when."""

import datetime
import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from unicodedata import normalize

import numpy as np

from maintplan.errors import Fault, InputError
from maintplan.inputs.config import Config, StockItem
from maintplan.inputs.reading import ReadingOptions
from maintplan.inputs.records.ages import numbers_in
from maintplan.inputs.records.dates import read_days
from maintplan.inputs.records.headers import (
    column,
    is_one_of,
    known_unit,
    likely_role,
    role_of,
    unit_of,
)
from maintplan.inputs.records.spells import part_key
from maintplan.inputs.records.worksheet import SHOWN, Worksheet
from maintplan.inputs.schedule import InstalledReading
from maintplan.inputs.tables import Table, read_table, with_plain_numbers
from maintplan.inputs.tables.filters import matching
from maintplan.inputs.times import parse_usage
from maintplan.inputs.values import parse_duration, plain
from maintplan.life.arrays import Array
from maintplan.policies import POLICIES
from maintplan.scheduling.dates import Positions
from maintplan.spelling import option
from maintplan.words import HOURS, count, listing, quoted, suggestion

MOST_ROWS = 200_000

_HEADERS = {
    "age": "age, current age, age today, running hours, hours run",
    "usage": "usage, utilisation, utilization, daily usage",
    "installed": "installed, last replaced, last replacement, last changed, in service since",
    "tested": "tested, last tested, last test, last test date, date last tested, date tested, test "
    "date, last proof test, inspected, last inspected, last inspection, last inspection date, date "
    "last inspected, date inspected, inspection date, last checked, last check",
    "count": "count, units",
    "part": "part, part number",
}
_PER_TIME = re.compile(r"(?i)(?:.*[(\[_ ])?([^\W\d_]+) ?(?:/|[ _]per[ _]) ?([^\W\d_]+)[)\]]?")
_NO_PLACE = "serial, serial no, serial number, s/n, id, location, system, unit, fleet"
_NO_VALUE = ("", "-", "–", "n/a", "N/A")


@dataclass(frozen=True)
class Placed:
    """The positions of one part, with their names. `origin` is "installed", "records" or "new"."""

    names: Sequence[str]
    positions: Positions
    origin: str


def daily_running(config: Config | StockItem) -> float:
    return 24 / config.labels.hours


def _role(header: str) -> tuple[str, int] | None:
    """The role that a header may play, and its rank among rivals, best first."""
    header = normalize("NFKC", header)
    for role, words in _HEADERS.items():
        if is_one_of(header, words):
            return role, 0
    if (per := _PER_TIME.fullmatch(header)) and known_unit(per[1]) and known_unit(per[2]) in HOURS:
        return "usage", 1
    sure = {"time": "age", "installed": "installed", "count": "count", "part": "part"}
    if (found := role_of(header)) in sure:
        return sure[found], 1
    if found == "removed" and "replace" in header.lower():
        return "installed", 2
    likely, rank = likely_role(header) or ("", 0)
    if likely in ("position", "asset", "part"):
        return likely, 2 + rank
    return ("installed", 3) if plain(header) == "date" else None


def _no_ages() -> str:
    remedy = f"head one Installed (a date) or Age, or give {column('installed')}"
    return f"no column says how old the parts are; {remedy}"


def _roles(table: Table, chosen: dict[str, str]) -> dict[str, int]:
    roles = {
        role: table.column_headed(header, column(role, header))
        for role, header in chosen.items()
        if plain(header) not in ("", "none")
    }
    rivals = defaultdict(list)
    for x, header in enumerate(table.headers):
        if (found := _role(header)) and found[0] not in chosen and x not in roles.values():
            rivals[found[0]].append((found[1], x))
    faults = []
    for role, ranked in rivals.items():
        best = [x for rank, x in ranked if rank == min(ranked)[0]]
        roles[role] = best[0]
        if best[1:]:
            headers = listing(quoted(table.headers[x]) for x in best)
            faults.append(f"{headers} could each be the {role}; choose with {column(role)}")
    beside = "position" in roles and "asset" in rivals
    if beside and is_one_of(table.headers[roles["asset"]], _NO_PLACE):
        del roles["asset"]  # it says more about a position, and is no part of its name
    if not roles.keys() & {"position", "asset"}:
        faults.append(
            f"no column names the positions; head one Position, or give {column('position')}"
        )
    if not roles.keys() & {"installed", "age", "tested"}:
        faults.append(_no_ages())
    if faults:
        raise InputError(*(Fault(fault, table.place()) for fault in faults))
    return roles


class InstalledFile:
    """The table, read once for all the parts that name it."""

    def __init__(self, path: Path, reading: InstalledReading) -> None:
        chosen, where = reading.columns or {}, reading.where or ()
        named = set(map(plain, chosen.values()))
        table = read_table(
            path,
            lambda cell: plain(cell) in named or _role(cell) is not None,
            sheet=reading.sheet,
            encoding=reading.encoding,
            header_row=reading.header_row,
        )
        doubts: list[str] = []
        dropped = np.flatnonzero(~matching(table, where, doubts.append)).tolist()
        table = table.without(
            dropped, f"{count(len(dropped), 'row')} left out by {option('where')}"
        )
        if len(table) > MOST_ROWS:
            message = f"has over the limit of {MOST_ROWS:,} rows; split it, or use a Count column"
            raise InputError(Fault(message, table.source))
        roles = _roles(table, chosen)
        numeric = [roles[role] for role in ("age", "count", "usage") if role in roles]
        table = with_plain_numbers(table, numeric, reading.decimal)
        options = ReadingOptions.model_construct(date_order=reading.date_order)
        self.sheet = Worksheet(table, roles, options, [*table.notes], [*table.warnings, *doubts])
        self._headers = {role: normalize("NFKC", table.headers[x]) for role, x in roles.items()}
        self._rows: dict[int, list[int]] = {}

    @property
    def unused(self) -> str:
        return listing(self.sheet.table.headers[x] for x in self.sheet.unused)

    @property
    def account(self) -> str:
        """How it was read."""
        sheet = self.sheet
        roles = [f"{role} from {quoted(sheet.header(role))}" for role in sheet.roles]
        notes = [", ".join(roles), *sheet.notes]
        return f"{sheet.table.source} was read as: {'; '.join(notes)}."

    def _texts(self, role: str) -> Sequence[str]:
        if role not in self.sheet.roles:
            return [""] * len(self.sheet.table)
        return ["" if text in _NO_VALUE else text for text in self.sheet.texts(role)]

    def _refuse(self, index: int, role: str, message: str) -> None:
        sheet = self.sheet
        sheet.faults.append((index, sheet.table.fault(index, sheet.roles[role], message)))

    def placed(
        self, configs: Sequence[Config], today: datetime.date, said_today: str, partial: bool
    ) -> dict[int, Placed]:
        """The positions of each config that has any, by its index.

        `partial` says that the configs are only some of a list, so other parts are no fault.
        """
        self._rows = owners = self._owners(configs, partial)
        sheet, names = self.sheet, self._names(owners)
        counts = numbers_in(self._texts("count"), lambda cell: float(cell or 1))
        whole = (counts >= 1) & (counts <= 1e6) & (counts == np.floor(counts))
        if "count" in sheet.roles:
            remedy = f"give a whole number from 1 up, or {column('count', 'none')}"
            sheet.refuse(~whole, "count", f"{{cell}} is not a count; {remedy}")
        usages, ages, found = self._texts("usage"), self._texts("age"), {}
        checks = list(map(bool, self._texts("tested")))
        tested = self._days_since("tested", checks, today, said_today)
        as_new = self._only_tested(configs, checks)
        pairs = zip(self._texts("installed"), ages, as_new, strict=True)
        wanted = [bool(date or not (age or alone)) for date, age, alone in pairs]
        days = np.where(as_new, tested, self._days_since("installed", wanted, today, said_today))
        for owner, rows in owners.items():
            config = configs[owner]
            read = [self._age_and_pace(y, ages[y], usages[y], days[y], config) for y in rows]
            age, pace = np.array(read).T
            # A test from before the part was fitted was of the part before it.
            checked = np.maximum(age - tested[rows] * pace, 0) if "tested" in sheet.roles else None
            dated = np.array([not (config.usage or usages[y] or ages[y]) for y in rows])
            positions = Positions(age, pace, counts[rows], checked, dated)
            found[owner] = Placed([names[y] for y in rows], positions, "installed")
        if len(faults := sorted(sheet.faults, key=lambda pair: pair[0])) > 3 * SHOWN:
            more = Fault(f"and {len(faults) - 3 * SHOWN:,} more faults", sheet.table.source)
            sheet.faults = [*faults[: 3 * SHOWN], (len(sheet.table), more)]
        sheet.stop_if_faulty()
        return found

    def miscount(self, owner: int, config: Config, found: int) -> Fault:
        rows, table = self._rows[owner], self.sheet.table
        what = f" of {quoted(config.name)}" if config.name else ""
        message = f"{count(found, 'position')}{what}, but `units` is {config.units:,}; correct one"
        return Fault(message, f"{table.source} {table.named(rows)}")

    def _owners(self, configs: Sequence[Config], partial: bool) -> dict[int, list[int]]:
        """The rows of each config."""
        sheet, texts = self.sheet, self._texts("part")
        if len(configs) > 1 and "part" not in sheet.roles:
            message = f"no column names the parts; head one Part, or give {column('part')}"
            raise sheet.error(message)
        exact = {c.lifetime.part: n for n, c in enumerate(configs) if c.lifetime.part}
        exact |= {c.name: n for n, c in enumerate(configs)}
        loose = {_loosely(name): n for name, n in exact.items()}
        if len(configs) == 1:
            exact[""] = 0
            if not configs[0].name and len(set(map(part_key, filter(None, texts)))) == 1:
                exact |= dict.fromkeys(texts, 0)
        owner_of = {text: exact.get(text, loose.get(_loosely(text))) for text in set(texts)}
        owners: dict[int, list[int]] = defaultdict(list)
        unknown: list[int] = []
        for index, text in enumerate(texts):
            (unknown if (owner := owner_of[text]) is None else owners[owner]).append(index)
        if unknown and partial:
            sheet.notes.append(f"{sheet.table.named(unknown)} left out, as parts with no plan")
        for index in [] if partial else unknown[:SHOWN]:
            self._refuse(index, "part", self._unknown(texts[index], configs, len(unknown)))
        sheet.kept[unknown] = False
        return dict(owners)

    def _unknown(self, text: str, configs: Sequence[Config], rows: int) -> str:
        if len(configs) > 1:
            remedy = suggestion(text, (config.name for config in configs))
        else:
            header, name = self.sheet.header("part"), configs[0].name or "NAME"
            remedy = f"pick this part's rows with {option('where', [f'{header}={name}'])}"
        more = f" ({rows:,} rows have an unknown part)" if rows > SHOWN else ""
        return f"{quoted(text) if text else 'an empty cell'} is an unknown part; {remedy}{more}"

    def _names(self, owners: dict[int, list[int]]) -> list[str]:
        roles = [role for role in ("asset", "position") if role in self.sheet.roles]
        names = [
            " ".join(words).strip() for words in zip(*map(self.sheet.texts, roles), strict=True)
        ]
        for rows in owners.values():
            seen: dict[str, int] = {}
            for index in rows:
                if not names[index]:
                    self._refuse(index, roles[-1], "is empty; name the position")
                elif (first := seen.setdefault(part_key(names[index]), index)) != index:
                    where = f"is already in row {self.sheet.table.rows[first]}"
                    remedy = "keep only the part that is in place now"
                    self._refuse(index, roles[-1], f"{quoted(names[index])} {where}; {remedy}")
        return names

    def _days_since(
        self, role: str, wanted: list[bool], today: datetime.date, said_today: str
    ) -> Array:
        """The days since the date in each `wanted` row; NaN for the others."""
        sheet = self.sheet
        if role not in sheet.roles or not any(wanted):
            return np.full(len(sheet.table), np.nan)
        dated = replace(sheet)
        dated.kept = sheet.kept & wanted
        [days] = read_days(dated, role)
        days = np.where(np.isfinite(days), today.toordinal() - np.floor(days), np.nan)
        remedy = f"correct it, or give a later {option('today')}"
        dated.refuse(days < 0, role, f"{{cell}} is after today, {said_today}; {remedy}")
        return days

    def _only_tested(self, configs: Sequence[Config], checks: list[bool]) -> list[bool]:
        """The rows that give a last test and no age. Their parts are taken as new then."""
        sheet, dates, ages = self.sheet, self._texts("installed"), self._texts("age")
        found, has_ages = [False] * len(checks), sheet.roles.keys() & {"installed", "age"}
        for owner, rows in self._rows.items():
            looked_at = not POLICIES[configs[owner].policy].shows_ahead
            if not (looked_at or has_ages):
                raise sheet.error(_no_ages())
            for y in rows if looked_at else ():
                found[y] = checks[y] and not (dates[y] or ages[y])
                if not (checks[y] or has_ages):
                    self._refuse(y, "tested", "is empty; give the date, or that of fitting")
        if any(found):
            sheet.notes.append("a part with no age is taken as new at its last test")
        return found

    def _age_and_pace(
        self, index: int, age: str, usage: str, days: float, config: Config
    ) -> tuple[float, float]:
        """An age that is given counts before the date."""
        pace, unit, role = daily_running(config), config.time_unit, "usage"
        try:
            if usage:
                per = _PER_TIME.fullmatch(self._headers[role]) if _is_bare(usage) else None
                pace = parse_usage(f"{usage} {per[1]}/{per[2]}" if per else usage, unit)
            role = "age"
            if not age:
                if (
                    math.isnan(days)
                    and "age" in self.sheet.roles
                    and "installed" not in self.sheet.roles
                ):
                    raise ValueError("is empty; give the age, or 0 for a new part")
                return days * pace, pace
            stated = unit_of(self._headers[role]) if _is_bare(age) else None
            own = pace if config.usage or usage else None
            if (value := parse_duration(f"{age} {stated}" if stated else age, unit, own)) < 0:
                raise ValueError(f"{quoted(age)} is negative, which an age cannot be; correct it")
            return value, pace
        except ValueError as error:
            self._refuse(index, role, str(error))
            return 0.0, pace


def _is_bare(text: str) -> bool:
    return text[-1].isdigit() or text[-1] == "."


def _loosely(name: str) -> str:
    """A spreadsheet drops the zeros that lead a part's number."""
    return name.lstrip("0") if name.isdecimal() else part_key(name)
