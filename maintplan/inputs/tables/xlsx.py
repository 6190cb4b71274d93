"""Excel workbooks (.xlsx).

Calamine reads values and merged ranges quickly, but gives no number formats, takes errors and
formulas without a saved value for empty cells, and makes room for every cell up to the farthest.
So a sheet that may hold any of these is first surveyed, in one pass of an XML parser.
"""

import io
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from maintplan.inputs.tables.sheets import ZIP_ERRORS, Book, Merge, Sheet, damaged
from maintplan.inputs.tables.shown import NumberFormat, as_cell, format_of
from maintplan.inputs.tables.table import NOT_CALCULATED, Cell, check_cells

_BROKEN = (
    *ZIP_ERRORS,
    TypeError,
    StopIteration,
    CalamineError,
    ElementTree.ParseError,
    expat.ExpatError,
)
_TRUE = ("1", "true")
# These two only decide whether a survey can be spared.
_FAR_CELL = re.compile(rb""" r=["'](?:[A-Z]{2}|[A-Z]\d{6})""")
_ERROR_OR_FORMULA = (b'"e"', b"'e'", b"</f>", b":f>")


def open_xlsx(data: bytes, archive: ZipFile, source: str) -> Book:
    try:
        book = _Workbook(data, archive, source)
    except _BROKEN:
        raise damaged(source) from None
    sheets = {
        sheet.name: sheet.visible == SheetVisibleEnum.Visible
        for sheet in book.values.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    }
    return Book(sheets, book.grid, book.date_system)


def _links(archive: ZipFile, member: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each member that this one links to; "" is the archive itself."""
    folder, name = posixpath.split(member)
    listed = posixpath.join(folder, "_rels", f"{name}.rels")
    if not member and listed not in archive.namelist():
        return {"": ("officeDocument", "xl/workbook.xml")}
    return {
        link.get("Id", ""): (
            link.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
        )
        for link in ElementTree.fromstring(archive.read(listed))
    }


class _Workbook:
    def __init__(self, data: bytes, archive: ZipFile, source: str) -> None:
        self.archive, self.source = archive, source
        main = next(path for kind, path in _links(archive, "").values() if kind == "officeDocument")
        links = _links(archive, main)
        self.styles = next(
            (path for kind, path in links.values() if kind == "styles"), "xl/styles.xml"
        )
        book = ElementTree.fromstring(archive.read(main))
        self.members = {
            sheet.get("name", ""): links[value][1]
            for sheet in book.iterfind(".//{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }
        settings = {key: value for element in book for key, value in element.items()}
        self.date_system = 1904 if settings.get("date1904") in _TRUE else 1900
        self.awaits_calculation = settings.get("fullCalcOnLoad") in _TRUE
        self.values = CalamineWorkbook.from_filelike(io.BytesIO(data))

    @cached_property
    def formats(self) -> dict[str | None, NumberFormat]:
        """By the number of a cell's style, for the styles whose format adds to a number."""
        if self.styles not in self.archive.namelist():
            return {}
        styles = ElementTree.fromstring(self.archive.read(self.styles))
        used = [int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf")]
        codes = {
            int(own.get("numFmtId", 0)): own.get("formatCode", "")
            for own in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        if any(number > 4 and number not in codes for number in used):  # 0 to 4 are plain numbers
            from openpyxl.styles.numbers import BUILTIN_FORMATS

            codes = BUILTIN_FORMATS | codes
        formats = (format_of(codes.get(number, "")) for number in used)
        return {str(style): form for style, form in enumerate(formats) if form}

    def grid(self, name: str) -> Sheet:
        try:
            survey = self._survey(self.archive.read(self.members[name]))
            sheet = self.values.get_sheet_by_name(name)
            merges = [Merge(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
        except _BROKEN:
            raise damaged(self.source) from None
        faulty = survey.faulty(self.awaits_calculation)
        bottom, right = sheet.end or (-1, -1)
        height, width = max(bottom + 1, survey.height), max(right + 1, survey.width)

        def cells() -> Iterator[list[Cell]]:
            rows = sheet.iter_rows() if sheet.end else iter(())
            for y in range(height):
                row = [v if type(v) is float else as_cell(v) for v in next(rows, ())]
                row[:0] = [""] * (right + 1 - len(row))  # calamine skips empty columns at the left
                row += [""] * (width - len(row))
                for x, formats in survey.formats.items():
                    if y in formats and x < width and type(value := row[x]) is float:
                        row[x] = formats[y].of(value)
                for x, text in faulty.get(y, ()):
                    row[x] = text
                yield row

        return Sheet(cells, width, merges)

    def _survey(self, xml: bytes) -> "_Survey":
        survey = _Survey(self.formats)
        if self.formats or any(mark in xml for mark in _ERROR_OR_FORMULA) or _FAR_CELL.search(xml):
            survey.parser.Parse(xml, True)
            check_cells(survey.height * survey.width, self.source)
        return survey


class _Survey:
    """One pass over a sheet's XML, for its extent and for each cell's format, error or formula."""

    def __init__(self, styles: dict[str | None, NumberFormat]) -> None:
        self.styles = styles
        self.formats: dict[int, dict[int, NumberFormat]] = defaultdict(dict)  # by column, then row
        self.saved: dict[tuple[int, int], str] = {}  # of errors, and formulas that give no text
        self.height = self.width = 0
        self.y = self.x = -1
        self.kind: str | None = None
        self.columns: dict[str, int] = {}
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            address = attributes.get("r", "")
            letters = address.rstrip("0123456789")
            if letters:
                self.y = int(address[len(letters) :]) - 1
            self.x = self.columns.get(letters) or self._column(letters)
            self.kind = attributes.get("t")
            if form := self.styles.get(attributes.get("s", "0")):
                self.formats[self.x][self.y] = form
        elif tag in ("v", "is", "f"):
            if self.x >= self.width:
                self.width = self.x + 1
            if self.y >= self.height:
                self.height = self.y + 1
            if self.kind == "e" or (tag == "f" and self.kind != "str"):
                self.saved[self.y, self.x] = ""
            if tag == "v" and self.saved and (self.y, self.x) in self.saved:
                self.parser.CharacterDataHandler = self._save
                self.parser.EndElementHandler = self._stop_saving
        elif tag == "row":
            self.y, self.x = int(attributes.get("r", self.y + 2)) - 1, -1
        elif ":" in tag:
            self._start(tag.rpartition(":")[2], attributes)

    def _column(self, letters: str) -> int:
        if not letters:
            return self.x + 1
        places = enumerate(reversed(letters[:8].upper()))
        self.columns[letters] = sum((ord(letter) - 64) * 26**power for power, letter in places) - 1
        return self.columns[letters]

    def _save(self, text: str) -> None:
        self.saved[self.y, self.x] += text

    def _stop_saving(self, _: str) -> None:
        self.parser.CharacterDataHandler = self.parser.EndElementHandler = None

    def faulty(self, awaits_calculation: bool) -> dict[int, list[tuple[int, str]]]:
        """By row, the column and the text of each error and each formula never calculated.

        A program that writes formulas without working them out saves nothing as their values, or
        saves 0 for them all and asks the spreadsheet to calculate on opening.
        """
        all_zero = awaits_calculation and set(self.saved.values()) <= {"", "0"}
        found = defaultdict(list)
        for (y, x), text in self.saved.items():
            if text.startswith("#"):
                found[y].append((x, text))
            elif all_zero or not text:
                found[y].append((x, NOT_CALCULATED))
        return found
