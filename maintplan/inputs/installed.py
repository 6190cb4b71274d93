"""A table of the positions in service: which part is in each, and since when."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from maintplan.errors import Fault
from maintplan.inputs import roles as shared
from maintplan.inputs.config import Config
from maintplan.inputs.roles import GONE, has_several, is_filled
from maintplan.inputs.schedule import InstalledReading
from maintplan.inputs.tables import Reader, Role, TableOptions, column, read
from maintplan.inputs.tables.arrays import numbers_in
from maintplan.inputs.tables.dates import join_date_columns, read_days
from maintplan.inputs.tables.filters import where
from maintplan.inputs.tables.reader import SHOWN
from maintplan.inputs.tables.units import (
    age_unit,
    age_unit_of,
    is_a_unit_of_age,
    is_headed,
    split_header,
)
from maintplan.inputs.times import parse_usage
from maintplan.inputs.values import parse_duration
from maintplan.life.arrays import Array, Mask
from maintplan.plant.assets import Asset, Position
from maintplan.plant.model import Positions
from maintplan.plant.names import Names, name_key
from maintplan.policies import POLICIES
from maintplan.spelling import option
from maintplan.words import HOURS, count, number, quoted, some_names, suggestion

MOST_ROWS = 200_000
_FASTEST = 5  # times its usual pace that a part may have run, where the clock sets no limit
_LEAST_DAYS = 14  # that are allowed for, since the first days may be busy ones


def _pace_unit(header: str) -> str:
    """The "h/day" of "Usage (h/day)" or "Hours per day"; "" if the header has none."""
    running, _, per = split_header(header)[1].replace(" per ", "/").partition("/")
    return (
        f"{running}/{per}" if age_unit(running.strip()) and age_unit(per.strip()) in HOURS else ""
    )


ROLES = (
    Role("tested", "tested", ranked=False),
    Role("usage", "usage pace", "number", ranked=False),
    Role("usage", cells="number", also=lambda header: bool(_pace_unit(header)), ranked=False),
    Role("age", "age_today", "number", ranked=False),
    Role("age", "age", "number", also=is_a_unit_of_age, ranked=False),
    Role("replaced", "last_replaced", ranked=False),
    Role(
        "replaced",
        "replaced",
        fits=lambda c: any(map(str.isdigit, "".join(c.sample))),
        ranked=False,
    ),
    Role("installed", "in_service_since", words=("installed",), ranked=False),
    Role("installed", "installed job_start", ranked=False),
    Role("count", cells="number", words=("count", "units"), ranked=False),
    Role("count", "count", "number", ranked=False),
    replace(shared.PART, terms="", words=("part", "part number"), ranked=False),
    shared.FITTED_PART,
    replace(shared.POSITION, fits=None),
    replace(shared.ASSET, cells="code"),
    replace(shared.SITE, fits=has_several),
    Role("status", "status", "words", fits=lambda found: any(map(GONE.meaning, found.values))),
)
_DATE, _LIFE = Role("installed", words=("date",)), Role("age", "life", "number", fits=is_filled)
_RATED = "the parts' ages, and not the life that they are rated for"


def _assign_date_and_life(reader: Reader[TableOptions]) -> None:
    """A bare Date or Life column means what the other columns leave open."""
    roles = reader.roles
    if "installed" in roles.keys() & reader.chosen.keys() and "replaced" not in reader.chosen:
        roles.pop("replaced", None)
    if not roles.keys() & {"installed", "replaced"}:
        join_date_columns(reader, "installed")
        reader.assign(_DATE)
    is_dated = roles.keys() & {"installed", "replaced"}
    reader.assign(replace(_LIFE, fits=has_several, doubt=_RATED) if is_dated else _LIFE)


class InstalledFile:
    """The table, read once for all the parts that name it."""

    def __init__(self, path: Path, options: InstalledReading) -> None:
        self.reader = reader = read(path, options, ROLES, _assign_date_and_life)
        roles = reader.roles
        self._rows: dict[int, list[int]] = {}
        if len(reader.table) > MOST_ROWS:
            raise reader.error(
                f"over the limit of {MOST_ROWS:,} rows; split it, or use a Count column"
            )
        by_header = "asset" in roles and "asset" not in reader.chosen
        if (
            by_header
            and "position" in roles
            and is_headed(reader.header("asset"), "serial fleet_unit")
        ):
            del roles["asset"]  # it says more about a position, and is no part of its name
        self._check_statuses()
        shared.check_flags(reader, "status", "active_flag removed", "in service")
        self._check_needed_columns()

    def _check_needed_columns(self) -> None:
        reader, roles = self.reader, self.reader.roles.keys()
        if not (has_ages := roles & {"installed", "replaced", "age", "tested"}):
            reader.ask(self._no_ages())
        if not (has_names := roles & {"position", "asset"}):
            remedy = f"head one Position, or give {column('position')}"
            reader.ask(f"no column names the positions; {remedy}")
        if not (has_ages and has_names):
            reader.stop_if_faulty()

    def _no_ages(self) -> str:
        remedy = f"head one Installed (a date) or Age, or give {column('installed')}"
        return f"no column says how old the parts are; {remedy}"

    def _check_statuses(self) -> None:
        reader = self.reader
        gone = sorted(filter(GONE.meaning, set(reader.texts("status"))))
        if gone and reader.roles["status"] not in reader.filtered:
            drop = where(reader.header("status"), "!=", gone)
            reader.ask(
                f"rows marked {some_names(gone)} may not be in service; leave them out with "
                f"{drop}, or give {column('status', 'none')} if they are",
                "status",
            )

    def positions(
        self, configs: Sequence[Config], today: datetime.date, said_today: str, partial: bool
    ) -> dict[int, Positions]:
        """Those of each config that has any, by its index.

        `partial` says that the configs are only some of a list, so other parts are no fault.
        """
        reader = self.reader
        self._rows = self._owners(configs, partial)
        places, counts = self._places(), self._counts()
        usages, ages, found = reader.texts("usage"), reader.texts("age"), {}
        tested, *dates = (
            self._days_since(r, today, said_today) for r in ("tested", "installed", "replaced")
        )
        days = np.fmin(*dates)  # a part is as old as the later of its dates
        as_new = self._only_tested(configs, np.isnan(days))
        days = np.where(as_new, tested, days)
        for owner, rows in self._rows.items():
            config = configs[owner]
            age, pace = np.array(
                [self._age_and_pace(y, ages[y], usages[y], days[y], config) for y in rows]
            ).T
            self._check_ages(rows, age, pace, days[rows], config)
            # A test from before the part was fitted was of the part before it.
            checked = np.maximum(age - tested[rows] * pace, 0) if "tested" in reader.roles else None
            dated = np.array([not (config.usage or usages[y] or ages[y]) for y in rows])
            own = [places[y] for y in rows]
            found[owner] = Positions(age, pace, counts[rows], checked, dated, own, "installed")
        reader.stop_if_faulty()
        return found

    def miscount(self, owner: int, config: Config, found: int) -> Fault:
        rows, table = self._rows[owner], self.reader.table
        what = f" of {quoted(config.name)}" if config.name else ""
        message = f"{count(found, 'position')}{what}, but `units` is {config.units:,}; correct one"
        if config.lifetime.records:
            message += ". In a list that does not state it, `units` is what the records show"
        return Fault(message, f"{table.source} {table.named(rows)}")

    def _owners(self, configs: Sequence[Config], partial: bool) -> dict[int, list[int]]:
        """The rows of each config."""
        reader, texts = self.reader, self.reader.texts("part")
        if len(configs) > 1 and "part" not in reader.roles:
            raise reader.error(
                f"no column names the parts; head one Part, or give {column('part')}"
            )
        owner_of = {c.lifetime.part: n for n, c in enumerate(configs) if c.lifetime.part}
        owner_of |= {c.name: n for n, c in enumerate(configs)}
        if len(configs) == 1:
            owner_of[""] = 0
            if not configs[0].name and len(set(map(name_key, filter(None, texts)))) == 1:
                owner_of |= dict.fromkeys(texts, 0)
        names, owners = Names(owner_of), defaultdict(list)
        for index, code in enumerate(names.codes(texts).tolist()):
            owners[owner_of.get(names.spelt[code], -1)].append(index)
        unknown = owners.pop(-1, [])
        if unknown and partial:
            reader.notes.append(f"{reader.table.named(unknown)} left out, as parts with no plan")
        reader.set_aside(reader.rows_at(unknown), "filtered")
        for index in [] if partial else unknown[:SHOWN]:
            reader.fault(index, "part", self._unknown(texts[index], configs, len(unknown)))
        return dict(owners)

    def _unknown(self, text: str, configs: Sequence[Config], rows: int) -> str:
        if len(configs) > 1:
            remedy = suggestion(text, (config.name for config in configs))
        else:
            header, name = self.reader.header("part"), configs[0].name or "NAME"
            remedy = f"pick this part's rows with {option('where', [f'{header}={name}'])}"
        more = f" ({rows:,} rows have an unknown part)" if rows > SHOWN else ""
        return f"{quoted(text) if text else 'an empty cell'} is an unknown part; {remedy}{more}"

    def _places(self) -> list[Position]:
        """A tag that two sites use is known by its site too."""
        reader, role = self.reader, "position" if "position" in self.reader.roles else "asset"
        rows = list(zip(*map(reader.texts, ("site", "asset", "position")), strict=True))
        sites = defaultdict(set)
        for site, *tag in rows if "site" in reader.roles else ():
            sites[tuple(tag)].add(site)
        places = [
            Position(
                Asset(f"{site} {asset}".strip() if len(sites[asset, slot]) > 1 else asset, site),
                slot,
            )
            for site, asset, slot in rows
        ]
        for own in self._rows.values():
            seen: dict[str, int] = {}
            for index in own:
                if not (name := places[index].name):
                    reader.fault(index, role, "is empty; name the position")
                elif (first := seen.setdefault(name_key(name), index)) != index:
                    where = f"is already in row {reader.table.rows[first]}"
                    remedy = "keep only the part that is in place now"
                    reader.fault(index, role, f"{quoted(name)} {where}; {remedy}")
        return places

    def _counts(self) -> Array:
        counts = numbers_in(self.reader.texts("count"), lambda cell: float(cell or 1))
        whole = (counts >= 1) & (counts <= 1e6) & (counts == np.floor(counts))
        remedy = f"give a whole number from 1 up, or {column('count', 'none')}"
        self.reader.refuse(~whole, "count", f"{{cell}} is not a count; {remedy}")
        return counts

    def _days_since(self, role: str, today: datetime.date, said_today: str) -> Array:
        """NaN where there is no date."""
        reader = self.reader
        if role not in reader.roles:
            return np.full(len(reader.table), np.nan)
        [day] = read_days(reader, role, unended=lambda text: False)
        days = np.where(np.isfinite(day), today.toordinal() - np.floor(day), np.nan)
        remedy = f"correct it, or give a later {option('today')}"
        is_spare = role == "replaced" and "installed" in reader.roles and role not in reader.chosen
        if is_spare and is_headed(reader.header(role), "replaced") and (days < 0).any():
            reader.notes.append(f"{quoted(reader.header(role))} has dates to come, so it is a plan")
            del reader.roles[role]
            return np.full(len(days), np.nan)
        if not reader.dates_in_doubt:
            reader.refuse(days < 0, role, f"{{cell}} is after today, {said_today}; {remedy}")
        return days

    def _only_tested(self, configs: Sequence[Config], undated: Mask) -> Mask:
        """The rows that give a last test and no age. Their parts are taken as new then.

        Any other row needs an age or a date.
        """
        reader = self.reader
        sources = [role for role in ("installed", "replaced", "age") if role in reader.roles]
        looked_at = np.zeros(len(undated), bool)
        for owner, rows in self._rows.items():
            looked_at[rows] = not POLICIES[configs[owner].policy].shows_ahead
        if not sources and (reader.kept & ~looked_at).any():
            raise reader.error(self._no_ages())
        ageless = undated & ~reader.invalid & (np.array(reader.texts("age"), object) == "")
        found: Mask = ageless & looked_at & (np.array(reader.texts("tested"), object) != "")
        remedies = {
            "age": "give the age, or 0 for a new part",
            "tested": "give the date, or that of fitting",
        }
        role = [*sources, "tested"][0]
        remedy = remedies.get(role, "give the date on which the part was fitted")
        reader.refuse(ageless & ~found, role, f"is empty; {remedy}")
        if found.any():
            reader.notes.append("a part with no age is taken as new at its last test")
        return found

    def _age_and_pace(
        self, index: int, age: str, usage: str, days: float, config: Config
    ) -> tuple[float, float]:
        """An age that is given counts before the date."""
        pace, unit, role = config.daily_running, config.time_unit, "usage"
        try:
            if usage:
                pace = parse_usage(_with_unit(usage, _pace_unit(self.reader.header(role))), unit)
            if not age:
                return days * pace, pace
            role, own = "age", pace if config.usage or usage else None
            stated = _with_unit(age, age_unit_of(self.reader.header(role)))
            if (value := parse_duration(stated, unit, own)) < 0:
                raise ValueError(f"{quoted(age)} is negative, which an age cannot be; correct it")
            return value, pace
        except ValueError as error:
            self.reader.fault(index, role, str(error))
            return 0.0, pace

    def _check_ages(
        self, rows: list[int], age: Array, pace: Array, days: Array, config: Config
    ) -> None:
        """An age that a part cannot have reached since its date is a meter's, or a rated life."""
        reader = self.reader
        if "age" in reader.chosen or reader.dates_in_doubt:
            return
        most = (days + _LEAST_DAYS) * _FASTEST * pace
        if hours := HOURS.get(config.time_unit):
            # An age in months may be rounded up to a whole one.
            most = np.maximum((days + _LEAST_DAYS) * 24 / hours, np.ceil(days * 24 / hours))
        if len(found := np.flatnonzero((age > most) & (days >= 0))):
            y, header = int(found[0]), reader.header("age")
            others = f" (and {count(len(found) - 1, 'more such row')})" if found[1:].size else ""
            reader.ask(
                f"a part cannot be {config.labels.time(age[y], 4)} old {number(days[y])} days "
                f"after it was fitted{others}; give {column('age', 'none')} if this is a meter "
                f"or a rated life, or {column('age', header)} if the part was not new",
                "age",
                rows[y],
            )


def _with_unit(text: str, unit: str | None) -> str:
    """A header's unit is that of its bare numbers."""
    return f"{text} {unit}" if unit and (text[-1].isdigit() or text[-1] == ".") else text
