"""Exports whose names carry a date: which belong together, and which is the latest."""

import glob
import os
import re
from collections.abc import Sequence
from pathlib import Path

from maintplan.inputs.tables.dates import month_number

_YEAR, _GAP = r"(?P<year>(?:19|20)\d\d)", r"[-_. ]"
_MONTH = r"(?P<month>\d\d?|(?<![^\W\d_])[^\W\d_]{3,12}|[Qq][1-4])"
_FORMS = tuple(
    re.compile(rf"(?<!\d){form}(?!\d)")
    for form in (
        rf"(?<![^\W_])(?P<day>\d\d?){_GAP}{_MONTH}{_GAP}{_YEAR}",
        rf"{_YEAR}{_GAP}?{_MONTH}(?:{_GAP}?(?P<day>\d\d))?(?:[-_. T]?\d\d){{0,3}}",
        rf"(?<![^\W_]){_MONTH}{_GAP}?{_YEAR}",
        _YEAR,
    )
)


def _date_in(name: str) -> tuple[tuple[int, int, int], slice] | None:
    """The year, month and day, and where they stand. The day comes first if it can."""
    for match in (found for form in _FORMS for found in form.finditer(name)):
        fields = {"month": "0", "day": "0"} | {k: v for k, v in match.groupdict().items() if v}
        month, day = _month(fields["month"].lower()), int(fields["day"])
        if month is not None and month > 12 >= day > 0:
            month, day = day, month
        if month is not None and month <= 12 and day <= 31:
            return (int(fields["year"]), month, day), slice(*match.span())
    return None


def _month(word: str) -> int | None:
    """By its number or its name; a quarter stands for its last month."""
    if word.isdecimal():
        return int(word)
    return 3 * int(word[1]) if word[1].isdecimal() else month_number(word)


def _date(path: str | Path) -> tuple[int, ...]:
    return found[0] if (found := _date_in(Path(path).name)) else ()


def pattern_of(name: str) -> str:
    """With a * for its date."""
    found = _date_in(name)
    return f"{name[: found[1].start]}*{name[found[1].stop :]}" if found else name


def matching_files(name: str, folder: Path) -> list[str]:
    """A name with * or ? in it stands for the files that it matches, by date and then by name."""
    if set(name).isdisjoint("*?") or os.path.lexists(folder / name):
        return [name]
    found = glob.glob(name.replace("[", "[[]"), root_dir=folder)  # noqa: PTH207 (it may be absolute)
    files = (each for each in found if not Path(each).name.startswith("~$"))
    return sorted(files, key=lambda each: (_date(each), each))


def latest(paths: Sequence[Path]) -> tuple[Path, ...]:
    """Of files whose names differ only in their date, the last."""
    return tuple(
        {path.with_name(pattern_of(path.name)): path for path in sorted(paths, key=_date)}.values()
    )
