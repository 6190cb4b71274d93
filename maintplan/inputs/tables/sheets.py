"""What every kind of workbook gives: sheets of cells, some of them merged."""

import io
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from maintplan.errors import Fault, InputError
from maintplan.inputs.tables.table import MAX_UNPACKED_BYTES, Cell, as_text, check_cells

ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, LookupError, EOFError, RuntimeError, ValueError)


class Merge(NamedTuple):
    """A merged range. Rows and columns count from 0, and the ends are included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """One sheet. Each call of `cells` gives new rows of at most `width` cells, from the top."""

    cells: Callable[[], Iterable[list[Cell]]]
    width: int
    merges: Sequence[Merge] = ()

    def rows(self) -> Iterator[list[Cell]]:
        """Rows of one width, in which a merged cell's value stands in each row that it covers.

        Only a number is also spread sideways, since text that spans columns is a heading. A row
        with nothing of its own stays empty: it is the lower half of the row above.
        """
        starting = defaultdict(list)
        for merge in self.merges:
            if merge.left < self.width:
                starting[merge.top].append(merge)
        open_merges: dict[int, tuple[int, Cell]] = {}  # by column: the last row, and the value
        for y, row in enumerate(self.cells()):
            row += [""] * (self.width - len(row))
            for _, left, bottom, right in starting.get(y, ()):
                is_number = as_text(row[left]).lstrip("$€£¥")[:1].isdigit()
                for x in range(left, min(right + 1, self.width) if is_number else left + 1):
                    open_merges[x] = (bottom, row[left])
            if open_merges and any(cell != "" for cell in row):
                open_merges = {x: held for x, held in open_merges.items() if held[0] >= y}
                for x, (_, value) in open_merges.items():
                    row[x] = value
            yield row


def sheet_of(rows: list[list[Cell]], merges: Sequence[Merge], source: str) -> Sheet:
    width = max(map(len, rows), default=0)
    check_cells(len(rows) * width, source)
    return Sheet(lambda: map(list, rows), width, merges)


@dataclass(frozen=True)
class Book:
    """`sheets` says of each name whether it is visible, and `grid` reads one."""

    sheets: dict[str, bool]
    grid: Callable[[str], Sheet]
    date_system: int = 1900


def damaged(source: str) -> InputError:
    message = (
        "this is not a readable workbook, or it has a password; save it again as .xlsx or as CSV"
    )
    return InputError(Fault(message, source))


def checked_zip(data: bytes, source: str) -> zipfile.ZipFile:
    """A workbook's archive, once it is known not to unpack to more than the limit."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            message = (
                f"the workbook unpacks to over the limit of {MAX_UNPACKED_BYTES >> 20} MB; "
                "save the sheet as CSV"
            )
            raise InputError(Fault(message, source))
        if archive.testzip():  # a member may be larger than it claims
            raise damaged(source)
    except ZIP_ERRORS:
        raise damaged(source) from None
    return archive
