"""What a cell shows in any kind of workbook means what the same text means in CSV."""

import csv
import datetime
import io
import random
import struct
from typing import NamedTuple

import pytest
import xlsxwriter
from odf import opendocument
from odf import table as odf_table
from odf.text import P

import maintplan
from maintplan.errors import InputError
from maintplan.inputs.tables.shown import format_of
from tests.tables.conftest import with_plain_numbers


class Formatted(NamedTuple):
    value: float
    code: str
    text: str


ABOVE = object()
"""A cell that is merged with the one above it."""


def shown(rows, y, x):
    cell = rows[y][x]
    if cell is ABOVE:
        return shown(rows, y - 1, x)
    return cell.text if isinstance(cell, Formatted) else str(cell)


def span(rows, y, x):
    return 1 + span(rows, y + 1, x) if y + 1 < len(rows) and rows[y + 1][x] is ABOVE else 1


def cells(rows):
    for y, row in enumerate(rows):
        yield from ((y, x, cell) for x, cell in enumerate(row) if cell is not ABOVE)


def as_csv(rows):
    texts = [[shown(rows, y, x) for x in range(len(row))] for y, row in enumerate(rows)]
    csv.writer(text := io.StringIO()).writerows(texts)
    return text.getvalue().encode()


def as_xlsx(rows, date_1904=False):
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"date_1904": date_1904}) as book:
        sheet = book.add_worksheet()
        for y, x, cell in cells(rows):
            if span(rows, y, x) > 1:
                sheet.merge_range(y + 1, x + 2, y + span(rows, y, x), x + 2, "")
            if isinstance(cell, Formatted):
                sheet.write(y + 1, x + 2, cell.value, book.add_format({"num_format": cell.code}))
            else:
                sheet.write(y + 1, x + 2, cell)
    return buffer.getvalue()


def as_xls(rows, date_1904=False):
    """The records of [MS-XLS] section 2.4, without the container that Excel puts round them."""

    def record(kind, layout="", *values, text=None):
        body = struct.pack(f"<{layout}", *values)
        if text is not None:
            body += struct.pack("<HB", len(text), 1) + text.encode("utf-16-le")
        return struct.pack("<HH", kind, len(body)) + body

    codes = ["General", *{c.code: 0 for *_, c in cells(rows) if isinstance(c, Formatted)}]
    head = record(0x809, "HH12x", 0x600, 5) + record(0x42, "H", 1200) + record(0x22, "H", date_1904)
    for n, code in enumerate(codes):
        head += record(0x41E, "H", 164 + n, text=code)
    for n in range(len(codes)):
        head += record(0xE0, "HH16x", 0, 164 + n)
    head += record(0x85, "IHBBc", len(head) + 17, 0, 1, 0, b"S") + record(0xA)
    sheet = record(0x809, "HH12x", 0x600, 16)
    for y, x, cell in cells(rows):
        if isinstance(cell, str):
            sheet += record(0x204, "HHH", y, x, 0, text=cell)
        else:
            value, code, _ = cell if isinstance(cell, Formatted) else (cell, "General", "")
            sheet += record(0x203, "HHHd", y, x, codes.index(code), value)
        if span(rows, y, x) > 1:
            sheet += record(0xE5, "5H", 1, y, y + span(rows, y, x) - 1, x, x)
    return head + sheet + record(0xA)


def ods_of(table):
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(table)
    book.write(buffer := io.BytesIO())
    return buffer.getvalue()


def as_ods(rows):
    table = odf_table.Table(name="S")
    for y, row in enumerate(rows):
        table.addElement(line := odf_table.TableRow())
        for x, cell in enumerate(row):
            if cell is ABOVE:
                line.addElement(odf_table.CoveredTableCell())
                continue
            value, code, _ = cell if isinstance(cell, Formatted) else (cell, "", "")
            kind = {"valuetype": "percentage" if code.endswith("%") else "float", "value": value}
            if isinstance(value, str):
                kind = {"valuetype": "string"}
            elif "[h]" in code:
                kind = {"valuetype": "time", "timevalue": f"PT{round(value * 1440)}M"}
            line.addElement(made := odf_table.TableCell(numberrowsspanned=span(rows, y, x), **kind))
            made.addElement(P(text=shown(rows, y, x)))
        line.addElement(odf_table.TableCell(numbercolumnsrepeated=16000))
    table.addElement(odf_table.TableRow(numberrowsrepeated=1_000_000))
    return ods_of(table)


def as_html(rows):
    lines = [[] for _ in rows]
    for y, x, _ in cells(rows):
        lines[y].append(f"<td rowspan={span(rows, y, x)}><b>{shown(rows, y, x)}</b>&nbsp;")
    return f"<html><table>{''.join('<tr>' + ''.join(line) for line in lines)}</table>".encode()


WRITERS = [as_xlsx, as_xls, as_ods, as_html]


def money(rng, low, high):
    v = round(rng.uniform(low, high), 2)
    return rng.choice(
        [
            v,
            Formatted(v, "[$€-407]#,##0.00", f"€{v:,.2f}"),
            Formatted(v, '#,##0.00\\ "EUR"', f"{v:,.2f} EUR"),
            Formatted(v, '"EUR "0.00;[Red]-0.00', f"EUR {v:.2f}"),
            Formatted(v, '_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-', f" {v:,.2f} € "),
        ]
    )


def duration(rng):
    v = rng.randrange(20, 900)
    return rng.choice(
        [
            v,
            Formatted(v, '0 "days"', f"{v} days"),
            Formatted(v / 8, "0.000\\ \\w", f"{v / 8:.3f} w"),
            Formatted(v + 1 / 48, "[h]:mm", f"{v * 24}:30"),
        ]
    )


def generated_parts(rng):
    rows = [
        ["Part", "Units", "Scale", "Corrective cost", "Unit price", "Lead time", "Service level"]
    ]
    for n in range(6):
        units, level = rng.randrange(1, 40), rng.randrange(80, 100)
        rows.append(
            [
                Formatted(n + 7, "00000", f"{n + 7:05}"),
                rng.choice([units, Formatted(units, '0 "pcs"', f"{units} pcs")]),
                duration(rng),
                money(rng, 2000, 30000),
                money(rng, 10, 400),
                ABOVE if n and rng.random() < 0.3 else duration(rng),
                rng.choice([level / 100, Formatted(level / 100, "0%", f"{level}%")]),
            ]
        )
    return rows


DEFAULTS = {
    "time_unit": "day",
    "currency": "EUR",
    "horizon": "1 year",
    "lifetime": {"distribution": "weibull", "shape": 3},
    "costs": {"preventive": 500},
    "spares": {"order_cost": 50, "holding_cost": 8},
}


@pytest.mark.parametrize("seed", range(5))
def test_a_parts_list_gives_the_same_plan_in_every_form(tmp_path, seed):
    rows, path = generated_parts(random.Random(seed)), tmp_path / "parts"

    def plans(write):
        path.write_bytes(write(rows))
        parts = maintplan.catalog(path, DEFAULTS).parts
        return {
            (part.name, key): getattr(part.plan, key)
            for part in parts
            for key in ("total_cost", "purchase_cost", "reorder_point")
        }

    expected = plans(as_csv)
    assert ("00007", "total_cost") in expected
    for write in WRITERS:
        assert plans(write) == pytest.approx(expected, rel=1e-9), write.__name__


@pytest.mark.parametrize("write", [as_csv, *WRITERS])
def test_hours_and_minutes(read, write):
    rows = [["name", "life"], ["a", Formatted(230.25 / 24, "[h]:mm", "230:15")]]
    assert with_plain_numbers(read(write(rows)), [1]).columns[1] == ["230.25 h"]


@pytest.mark.parametrize("write", [as_xlsx, as_xls])
@pytest.mark.parametrize(("system", "day_0"), [(1900, (1899, 12, 30)), (1904, (1904, 1, 1))])
def test_the_date_system(read, write, system, day_0):
    days = (datetime.date(2024, 3, 4) - datetime.date(*day_0)).days
    table = read(write([["name"], [Formatted(days, "yyyy-mm-dd", "")]], system == 1904))
    assert (table.date_system, table.columns[0]) == (system, ["2024-03-04"])


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("General", None),
        ("#,##0.00_);(#,##0.00)", None),
        ("[$-409]0.00E+00", None),
        ("# ?/?", None),
        ('#,##0,"k"', None),
        ('#,##0,"k€"', "12.5 €"),
        ("0.0%", "1250%"),
        ('0"%"', "12.5%"),
        ('_("$"* #,##0_);_("$"* (#,##0)', "$12.5"),
        ("[$USD] 0", "USD 12.5"),
        ('General" km"', "12.5 km"),
    ],
)
def test_what_a_format_adds(code, text):
    look = format_of(code)
    assert (look and look.of(12.5)) == text


def test_a_formatted_number_is_never_in_doubt(read):
    rows = [["name", "cost"], ["a", Formatted(1.234, '0.000 "€"', "")], ["b", "2,5"]]
    assert with_plain_numbers(read(as_xlsx(rows)), [1]).columns[1] == ["1.234 €", "2.5"]


def test_formulas_that_were_never_calculated_are_refused(read):
    with pytest.raises(InputError, match=r"row 3: cost: .* never calculated; open"):
        with_plain_numbers(read(as_xlsx([["name", "cost"], ["a", "=1+1"]])), [1])


def test_the_lower_half_of_a_merged_row_is_no_second_row(read):
    assert len(read(as_xlsx([["name", "life"], ["a", 5], [ABOVE, ABOVE], ["b", 7]]))) == 2


def test_repeats_in_an_ods_file_cannot_outgrow_the_limit(read):
    table = odf_table.Table(name="S")
    table.addElement(row := odf_table.TableRow(numberrowsrepeated=10**6))
    row.addElement(odf_table.TableCell(numbercolumnsrepeated=1000, valuetype="float", value=1))
    with pytest.raises(InputError, match="limit of 20,000,000 cells"):
        read(ods_of(table))


def test_markup_without_a_table_is_told_how_to_be_saved(read):
    with pytest.raises(InputError, match=r"HTML or XML .* save it as \.xlsx"):
        read("<html><frameset></frameset></html>")
