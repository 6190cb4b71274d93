"""The table among a workbook's sheets."""

from dataclasses import replace

from maintplan.errors import Fault, InputError
from maintplan.inputs.tables.header import Header, HeaderSearch
from maintplan.inputs.tables.layout import build
from maintplan.inputs.tables.sheets import Book, Sheet, checked_zip
from maintplan.inputs.tables.table import Table
from maintplan.spelling import option
from maintplan.words import count, listing, quoted, suggestion


def open_zipped(data: bytes, source: str) -> Book:
    archive = checked_zip(data, source)
    if "content.xml" in archive.namelist():
        from maintplan.inputs.tables.ods import open_ods

        return open_ods(archive, source)
    from maintplan.inputs.tables.xlsx import open_xlsx

    return open_xlsx(data, archive, source)


def read_sheet(book: Book, source: str, search: HeaderSearch, sheet: str | None) -> Table:
    """The sheet called `sheet`, or else the visible one with the likeliest header."""
    names = list(book.sheets)
    wanted = [_named(sheet, names, source)] if sheet else [n for n in names if book.sheets[n]]
    best: tuple[Sheet, Header] | None = None
    likeliest: list[str] = []
    for name in wanted:
        grid = book.grid(name)
        if header := search.among(grid.rows()):
            if best is None or header.known > best[1].known:
                best, likeliest = (grid, header), [name]
            elif header.known == best[1].known:
                likeliest.append(name)
    if best is None:
        raise search.not_found(source)
    if len(likeliest) > 1:
        choices = listing(map(quoted, likeliest))
        message = f"the sheets {choices} could each be the table; choose one with {option('sheet')}"
        raise InputError(Fault(message, source))
    grid, header = best
    others = [quoted(name) for name in names if name not in likeliest]
    place = f"{source} sheet {quoted(likeliest[0])}" if others else source
    table = build(grid.rows(), header, place, "")
    notes = [f"sheets not read: {listing(others)}"] if others and not sheet else []
    if merged := sum(header.index < merge.top < merge.bottom for merge in grid.merges):
        notes.append(f"{count(merged, 'merged cell')} read in every row covered")
    return replace(table, notes=(*notes, *table.notes), date_system=book.date_system)


def _named(sheet: str, names: list[str], source: str) -> str:
    for name in names:
        if name.strip().casefold() == sheet.strip().casefold():
            return name
    if sheet.isdecimal() and 1 <= int(sheet) <= len(names):
        return names[int(sheet) - 1]
    message = f"{quoted(sheet)} is not in the workbook; {suggestion(sheet, names)}"
    raise InputError(Fault(message, source, option("sheet")))
