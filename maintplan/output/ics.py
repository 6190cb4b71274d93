"""All-day events as an iCalendar file (RFC 5545).

An event's UID comes from its calendar's name and files, and from its own identity;
not from its date. So a calendar that reads a later file moves the event, and does not show it
twice, provided that the later one has the higher SEQUENCE.
"""

import datetime
import json
import re
import uuid
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from maintplan import __version__
from maintplan.output.terminal import printable

_NAMES = uuid.UUID("0b1f6c3e-52a7-4d0b-9a55-6d61696e7470")
_ESCAPES = str.maketrans({"\\": "\\\\", ";": "\\;", ",": "\\,", "\n": "\\n"})
_OCTETS = 75
_STAMP = "%Y%m%dT%H%M%SZ"
_DATE_IN_NAME = re.compile(r"(19|20)\d\d[-_.]?[01]\d([-_.]?[0-3]\d)?")
_REVISION = re.compile(rb"^DTSTAMP:(\d{8}T\d{6}Z)\r\nSEQUENCE:(\d{1,9})\r$", re.MULTILINE)
_HEAD = 4096  # bytes, which hold a calendar's identity and its first event's revision


class Event(NamedTuple):
    identity: list[object]
    date: datetime.date
    summary: str
    description: str
    firm: bool = True


class Calendar(NamedTuple):
    """`where` picked the rows of the `files`, and so tells one site from another. A calendar must
    hold at least one event."""

    name: str
    files: Sequence[str]
    where: Sequence[str]
    today: datetime.date
    events: Sequence[Event]


class Revision(NamedTuple):
    sequence: int
    stamp: datetime.datetime


def to_calendar(result: Calendar, path: Path | None) -> bytes:
    """A later day is a later revision, and so is a change from a calendar in `path`'s folder."""
    files = sorted({_DATE_IN_NAME.sub("", str(Path(file).resolve())) for file in result.files})
    site = uuid.uuid5(_NAMES, json.dumps([result.name, files, list(result.where)]))
    days = (result.today - datetime.date(1900, 1, 1)).days
    revision = Revision(days, datetime.datetime.combine(result.today, datetime.time()))
    if path and (earlier := max(_earlier(path, site), default=None)):
        last, file = earlier
        if (same := _written(result, site, last)) == file.read_bytes():
            return same
        stamp = max(revision.stamp, last.stamp + datetime.timedelta(seconds=1))
        revision = Revision(max(days, last.sequence + 1), stamp)
    return _written(result, site, revision)


def _earlier(path: Path, site: uuid.UUID) -> Iterator[tuple[Revision, Path]]:
    """This site's calendars in the folder."""
    for file in filter(Path.is_file, {path, *path.parent.glob("*.ics")}):
        with suppress(OSError, ValueError), file.open("rb") as opened:
            if str(site).encode() in (head := opened.read(_HEAD)) and (
                at := _REVISION.search(head)
            ):
                yield Revision(int(at[2]), datetime.datetime.strptime(at[1].decode(), _STAMP)), file


def _written(result: Calendar, site: uuid.UUID, revision: Revision) -> bytes:
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", f"PRODID:-//maintplan//{__version__}//EN"]
    lines += [
        f"X-WR-RELCALID:{site}",
        f"X-WR-CALNAME:{_text(result.name or 'Maintenance schedule')}",
    ]
    for identity, date, summary, description, firm in result.events:
        lines += [
            "BEGIN:VEVENT",
            f"UID:{uuid.uuid5(site, json.dumps(identity))}",
            f"DTSTAMP:{revision.stamp:{_STAMP}}",
            f"SEQUENCE:{revision.sequence}",
            f"DTSTART;VALUE=DATE:{date:%Y%m%d}",
            "DURATION:P1D",
            f"SUMMARY:{_text(summary)}",
            f"DESCRIPTION:{_text(description)}",
            f"STATUS:{'CONFIRMED' if firm else 'TENTATIVE'}",
            "TRANSP:TRANSPARENT",
            "END:VEVENT",
        ]
    return b"".join(map(_folded, [*lines, "END:VCALENDAR"]))


def _text(text: str) -> str:
    return printable(text.replace("\r\n", "\n")).translate(_ESCAPES)


def _folded(line: str) -> bytes:
    """A line in pieces of at most 75 octets, none of which splits a letter."""
    rest, pieces = line.encode("utf-8", "replace"), []
    while len(rest) > _OCTETS:
        cut = next(at for at in range(_OCTETS, 0, -1) if rest[at] & 0xC0 != 0x80)
        pieces.append(rest[:cut])
        rest = b" " + rest[cut:]
    return b"\r\n".join([*pieces, rest, b""])
