import datetime
import io

import openpyxl
import pytest
import xlsxwriter

from maintplan.errors import InputError
from maintplan.inputs.tables import sheets as grid
from maintplan.inputs.tables.table import NOT_CALCULATED
from tests.tables.conftest import with_plain_numbers

DATA = [["name", "cost"], [123, 1.234], ["00123", "2,5"]]


def workbook(far_cell=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if far_cell:
        sheet[far_cell] = 1
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_numbers_stay_numbers_and_text_stays_text(read):
    found = with_plain_numbers(read(workbook(Data=[[], ["Title"], *DATA])), [1])
    assert found.texts(0) == ["123", "00123"]
    assert found.columns[1] == [1.234, "2.5"]
    assert found.rows == [4, 5]


def test_dates_flags_and_durations_become_text(read):
    cells = [datetime.date(2024, 3, 4), True, datetime.timedelta(hours=36, minutes=30)]
    date, flag, duration = read(workbook(Data=[["name"], *([c] for c in cells)])).columns[0]
    assert (date, flag, float(duration.removesuffix(" h"))) == ("2024-03-04", "true", 36.5)


def test_errors_and_unsaved_formulas_are_not_taken_for_empty(read):
    found = read(workbook(Data=[["name", "cost"], ["a", "#N/A"], ["b", "=1+1"], ["=A2", None]]))
    assert found.columns[1] == ["#N/A", NOT_CALCULATED, ""]


def test_a_formula_gives_its_saved_value(read):
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["name", "cost"])
        sheet.write_formula(1, 0, '="a"', None, "a")
        sheet.write_formula(1, 1, "=1+1", None, 2)
    assert read(buffer.getvalue()).columns == (["a"], [2.0])


def test_the_sheet_with_the_table_is_found(read):
    found = read(workbook(Notes=[["Read me"], ["name"]], Empty=[], Data=DATA))
    assert found.place(0).endswith("sheet 'Data' row 2")
    assert found.notes == ("sheets not read: 'Notes' and 'Empty'",)


def test_two_likely_sheets_need_a_choice(read):
    book = workbook(North=DATA, South=DATA[:2])
    with pytest.raises(InputError, match=r"'North' and 'South' .* `sheet`"):
        read(book)
    assert len(read(book, sheet="south")) == len(read(book, sheet="2")) == 1
    with pytest.raises(InputError, match="did you mean 'South'"):
        read(book, sheet="Soth")


def test_a_damaged_workbook_is_refused(read):
    with pytest.raises(InputError, match="not a readable workbook"):
        read(workbook(Data=DATA)[:-200])


def test_sizes_are_checked_before_unpacking(read, monkeypatch):
    with pytest.raises(InputError, match="limit of 20,000,000 cells"):
        read(workbook(far_cell="XFD1048576", Data=DATA))
    monkeypatch.setattr(grid, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to over the limit"):
        read(workbook(Data=DATA))
