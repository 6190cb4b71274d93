"""A result laid out once, for every format to draw on."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Text:
    """A paragraph. `style` is "title", "heading", "lead" (the answer), "dim", "listing" or "".

    "hint" and "code" are advice on what to type next, which only the terminal shows.
    """

    text: str
    style: str = ""


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    title: str = ""


@dataclass(frozen=True)
class Facts:
    """Labels with their values, one a line."""

    rows: Sequence[tuple[str, str]]
    title: str = ""


@dataclass(frozen=True)
class TextTable:
    """Cells are finished text. Columns are right-aligned numbers unless listed in `words`.

    A header may hold a line break, usually before its unit. Rows in `marked` stand out.
    """

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""
    words: Sequence[int] = ()
    marked: Collection[int] = ()
    headings: Mapping[int, str] = field(default_factory=dict)

    def under(self, headings: Mapping[int, str]) -> "TextTable":
        """With a line before each of these rows, which only a page shows."""
        return replace(self, headings=headings)

    @classmethod
    def of_columns(
        cls,
        columns: dict[str, list[str]],
        title: str,
        words: Collection[str],
        marked: Collection[int] = (),
    ) -> "TextTable":
        """Empty columns are left out. `words` are headers."""
        kept = {header: cells for header, cells in columns.items() if any(cells)}
        places = [x for x, header in enumerate(kept) if header in words]
        return cls(list(kept), list(zip(*kept.values(), strict=True)), title, places, marked)


Block: TypeAlias = Text | Bullets | Facts | TextTable
Row: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Sheet:
    """A sheet of a workbook. Headers are words, and cells are text, numbers, dates or None.

    True and False are written as "yes" and "no". `formats` gives Excel's number format by header,
    such as "0.0%", where the usual one does not suit. The workbook `opens` on the first
    sheet, unless another asks for that. Only so many columns are `printed`, if that is set.
    """

    name: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Any]]
    formats: Mapping[str, str] = field(default_factory=dict)
    opens: bool = False
    printed: int | None = None


@dataclass(frozen=True)
class Summary:
    """A sheet of sentences. It leaves out the blocks that are tables or hints."""

    blocks: Sequence[Block]
    opens: bool = False


class Usual(Enum):
    """The sheets that any view can have: its `rows`, and its blocks with its warnings."""

    RESULT = "Result"
    SUMMARY = "Summary"


@dataclass(frozen=True)
class View:
    """One result. The callables run only for the format that was asked for.

    `data` becomes the JSON: dataclasses, dicts, lists and scalars, with a `warnings` list.
    `rows` become the CSV, unless it has its own `csv`; nested values become dotted columns.
    `sheets` are a workbook's, in order.
    `page` is the result as HTML, and `calendar` as iCalendar, for the file that it goes to;
    the command's output option must allow them.
    """

    blocks: Callable[[], Iterable[Block]]
    data: Callable[[], Any]
    rows: Callable[[], Iterable[Any]]
    warnings: Sequence[str] = ()
    chart: "Callable[[], Figure] | None" = None
    sheets: Callable[[], Iterable[Sheet | Summary | Usual]] = lambda: Usual
    page: Callable[[], str] | None = None
    csv: Callable[[], str] | None = None
    calendar: Callable[[Path | None], bytes] | None = None


def lazy_chart(module: str, chart: str, *arguments: Any) -> "Callable[[], Figure]":
    """A chart of `output.charts` that is imported, with matplotlib, only if it is drawn."""
    return lambda: getattr(import_module(f"maintplan.output.charts.{module}"), chart)(*arguments)
