"""Reading a file of failure records."""

import datetime
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from maintplan.days import day_number
from maintplan.errors import Fault, InputError
from maintplan.inputs.account import Reading
from maintplan.inputs.reading import ReadingOptions
from maintplan.inputs.records.cumulative import ages_run_on
from maintplan.inputs.records.layouts import assign_roles
from maintplan.inputs.records.lives import read_lives
from maintplan.inputs.records.log import read_log
from maintplan.inputs.records.lookalikes import lookalike_warnings
from maintplan.inputs.records.roles import KNOWN
from maintplan.inputs.records.second_log import open_failures
from maintplan.inputs.records.table import RecordsReader
from maintplan.inputs.tables import column
from maintplan.inputs.tables.arrays import mapped
from maintplan.plant.history import History
from maintplan.plant.names import lookalike_key, lookalikes, name_key
from maintplan.plant.watch import Watch
from maintplan.spelling import option
from maintplan.words import quoted, some_names, suggestion

_BESIDE_THE_LIVES = ("asset", "position", "site", "cost", "mode")


@dataclass(frozen=True, eq=False)
class Records:
    """`parts` has each part's history under its `name_key`, or all under None. `whole` is that
    of all parts together."""

    files: tuple[Path, ...]
    time_unit: str
    reading: Reading
    parts: dict[str | None, History]
    whole: History

    def failures_unpriced(self, part: str | None) -> bool:
        """Whether the costs that come with the records leave out some of this part's failure's."""
        return False

    def watch_on(self, part: str | None) -> Watch | None:
        """The part's, where the records know its positions and today's intervals themselves."""
        return None

    @property
    def path(self) -> Path:
        return self.files[0]

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.reading.warnings

    @property
    def names_parts(self) -> bool:
        return "part" in self.reading.columns

    @cached_property
    def _lookalikes(self) -> dict[str, list[str]]:
        groups = lookalikes(part.name or "" for part in self.parts.values())
        return {name: group for group in groups for name in group}

    def spelling_warnings(self, part: str | None) -> tuple[str, ...]:
        """A warning if the part's rows may be split between spellings of its name."""
        others = [name for name in self._lookalikes.get(part or "", ()) if name != part]
        message = f"the rows of {some_names(others)} are left out as another part's"
        return (f"{message}; if it is the same part, spell it one way",) if others else ()

    @cached_property
    def span(self) -> float:
        """How much a position ages over the time covered, which counts as a year at least; or
        without dates, the oldest age."""
        if cover := self.whole.cover:
            return max(cover.last - cover.first, 365) * cover.pace
        if not (oldest := self.whole.seen.oldest):
            message = (
                "no part is known to have run for any time; add ages, or a second meter reading"
            )
            raise InputError(Fault(message, str(self.path)))
        return oldest

    def select(self, part: str | None, or_silent: bool = False) -> list[History]:
        """The part with this name, however it is spelt; or every part, in the file's order.

        With `or_silent`, a part that a log of many parts never names has had no job.
        """
        if part is None:
            return list(self.parts.values())
        if found := self.parts.get(name_key(part)):
            return [found]
        if or_silent and self.names_parts and self.whole.cover and self.whole.cover.all_positions:
            return [self.whole.without_rows(part)]
        raise InputError(Fault(self._lacks(part), str(self.path)))

    def _lacks(self, part: str) -> str:
        """That the part is not named, and the remedy."""
        if names := [found.name for found in self.parts.values() if found.name]:
            alike = [name for name in names if name_key(name)[:2] == name_key(part)[:2]]
            near = names if len(names) <= 200 else (alike or names)[:200]  # the search is slow
            return f"no records of the part {quoted(part)}; {suggestion(part, near)}"
        return (
            f"no column names the part; leave out {option('part')}, or give {column('part')}, "
            f"or pick its rows by a word with {option('where', [f'HEADER~{part}'])}"
        )


def read_records(
    path: Path,
    options: ReadingOptions,
    time_unit: str | None = None,
    part: str | None = None,
    usage: float | None = None,
) -> Records:
    """Read every row, or raise one InputError with all the faults and questions.

    Ages are converted to `time_unit`. With None they keep the file's unit, and dates give days.
    With `part`, a log's rows of other parts only show that their assets were watched. With
    `usage`, the running in one day, calendar time is converted to running time.
    """
    readers = [reader := RecordsReader(path, options, KNOWN)]
    assign_roles(reader)
    _check_options_apply(reader)
    if options.failures:
        readers.append(open_failures(reader, options.failures))
    for each in readers:
        each.usage = usage
    if part and reader.is_log and "part" in reader.roles:
        _keep_part(readers, part)
    are_events = reader.is_log or ("time" in reader.roles and ages_run_on(reader))
    whole, unit = read_log(readers, time_unit) if are_events else read_lives(reader, time_unit)
    if "part" in reader.roles and len(whole.names.parts) < len({"", *reader.texts("part")}):
        reader.notes.append(
            "part names that differ only in case, spaces or leading zeros are one part"
        )
    readers[-1].warnings += lookalike_warnings(reader, are_events)
    parts = {each.name and name_key(each.name): each for each in whole.by_item()}
    if not parts and options.estimate == "bayes" and whole.cover:
        parts = {None: whole}
    if not parts:
        raise reader.error("no row is left to fit; check the statuses, counts and dates")
    files = tuple(each.path for each in readers)
    return Records(files, unit, _account(readers, are_events), parts, whole)


def _keep_part(readers: list[RecordsReader], part: str) -> None:
    """Other spellings of the name stay, to be warned of, and so do the rows that name none."""
    wanted = {lookalike_key(part), ()}
    if any(name_key(text) == name_key(part) for text in set(readers[0].texts("part"))):
        for reader in readers:
            others = mapped(reader.texts("part"), lambda text: lookalike_key(text) not in wanted)
            reader.set_aside(others > 0, "filtered")


def _check_options_apply(reader: RecordsReader) -> None:
    options, roles = reader.options, reader.roles
    if options.failures and not reader.is_log:
        remedy = f"leave out {option('failures')}"
        if "time" not in reader.chosen:
            remedy += f", or give {column('date')}"
        raise reader.error(f"{option('failures')} goes with a log of events, not lives; {remedy}")
    if options.by_mode and "mode" not in roles:
        message = f"{option('by_mode', True)} needs a column of failure modes"
        reader.ask(f"{message}; name it with {column('mode')}")
    if options.since and "installed" not in roles and not (reader.is_log and "date" in roles):
        remedy = f"leave out {option('since')}; ages at which watching began are an Entry column"
        raise reader.error(f"{option('since')} needs dates; {remedy}")
    since, as_of = options.since, options.as_of
    if since and isinstance(as_of, datetime.date) and day_number(since) > day_number(as_of):
        raise reader.error(f"{option('since')} is after {option('as_of')}; correct one of them")
    if options.ages == "cumulative" and "time" not in roles and not reader.is_log:
        message = f"{option('ages', 'cumulative')} needs one column of ages"
        raise reader.error(f"{message}; give {column('time')}")


def _account(readers: list[RecordsReader], are_events: bool) -> Reading:
    """Two logs are one set of records, and have one account."""
    roles = readers[0].roles
    used = (roles.get("event"), roles.get("mode") if readers[0].options.by_mode else None)
    beside = {roles[role] for role in _BESIDE_THE_LIVES if role in roles and not are_events}
    found = readers[0].account(are_events, beside.difference(used))
    for second in (each.account() for each in readers[1:]):
        uses = Counter(found.accounted)
        uses.update(second.accounted)
        found = replace(
            found,
            rows=found.rows + second.rows,
            notes=tuple(dict.fromkeys((*found.notes, *second.notes))),
            accounted=dict(uses),
            warnings=tuple(dict.fromkeys((*found.warnings, *second.warnings))),
        )
    return found
