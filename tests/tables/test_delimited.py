import csv
import io
import random

import pytest

from maintplan.errors import InputError
from maintplan.inputs.tables import files as reader
from maintplan.inputs.tables import table

PLAIN = "name,cost\nJoint é,12\n00123,7\n"
CELLS = (["Joint é", "00123"], ["12", "7"])

FORMS = {
    "bom": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.encode("utf-16"),
    "utf-16 unmarked": PLAIN.encode("utf-16-be"),
    "cp1252": PLAIN.encode("cp1252"),
    "windows line ends": PLAIN.replace("\n", "\r\n"),
    "old mac line ends": PLAIN.replace("\n", "\r"),
    "semicolons": PLAIN.replace(",", ";"),
    "tabs": PLAIN.replace(",", "\t"),
    "bars": PLAIN.replace(",", "|"),
    "sep line": "sep=;\n" + PLAIN.replace(",", ";"),
    "spaces and quotes": ' name , "cost" \n"Joint\u00a0é" , 12\n 00123,"7"',
    "split accent": PLAIN.replace("é", "e\u0301"),
    "titles": "Stores, all sites\nname,J. Doe,3\n\n" + PLAIN,
    "empty rows and columns": ",name,cost,\n\n,Joint é,12,\n,,,\n  \n,00123,7\n,,,\n",
    "code fence": f"```csv\n{PLAIN}```\n",
    "total": PLAIN + "Total:,19\n",
    "header again": "name,cost\nJoint é,12\nname,cost\n00123,7\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_cells(read, form):
    found = read(FORMS[form])
    assert (found.headers, found.columns) == (("name", "cost"), CELLS)


def test_rows_keep_their_numbers_and_what_is_set_aside_is_noted(read):
    found = read('Title\n\nname;cost\n"two\nlines";1\n\nb;2\nname;cost\nc;3\nTotal;6\n')
    assert found.rows == [4, 6, 8]
    assert found.place(1).endswith("table.csv row 6")
    assert found.notes == (
        "semicolons between cells",
        "header in row 3, under 1 title row",
        "the header again in row 7",
        "row 9 is a total, and was left out",
    )


def test_a_row_of_units_joins_the_header(read):
    assert read("name,life,cost\n,h,(EUR)\na,1,2\n").headers == ("name", "life (h)", "cost (EUR)")


def test_a_part_called_total_is_kept(read):
    assert read("name,kind,cost\na,seal,1\nTotal,oil,2\n").columns[0] == ["a", "Total"]


def test_a_lone_column_is_not_cut_at_its_decimal_commas(read):
    assert read("life\n2,5\n3,25\n").columns == (["2,5", "3,25"],)


def test_unknown_and_unnamed_columns_are_returned(read):
    assert read(",x,y\n0,1,2\n").headers == ("column A", "x", "y")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Подшипник", "cp1251"),
        ("Größe Öl", "cp1252"),
        ("水泵密封圈", "gbk"),
        ("ポンプ軸受", "cp932"),
        ("베어링", "cp949"),
    ],
)
def test_code_pages_are_found_and_named(read, text, encoding):
    found = read(f"name,cost\n{text},1\n".encode(encoding))
    assert found.columns[0] == [text]
    assert "`encoding`" in found.notes[0]


def test_an_encoding_can_be_given(read):
    assert read("name\nŁożysko\n".encode("cp1250"), encoding="cp1250").columns[0] == ["Łożysko"]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "the file is empty"),
        ("name,cost\n", {}, "no rows under the header"),
        ("1,2\n3,4\n", {}, "no header row"),
        ("1.5,2.5\n3.5,4.5\n", {}, "no header row"),
        ("name,cost\na,1\nb,2,5\n", {}, "row 3: more cells than the header's 2"),
        ('name,cost\na,1\n"b,2\nc,3\n', {}, "row 3: a quote"),
        (PLAIN, {"encoding": "klingon"}, "`encoding`: 'klingon' is not known"),
        (PLAIN, {"encoding": "hex"}, "`encoding`: 'hex' is not known"),
        (PLAIN, {"sheet": "Data"}, "not a workbook"),
        (b"\xd0\xcf\x11\xe0rest", {}, "not a readable workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 256)), {}, "not .* text"),
    ],
)
def test_faults_name_their_cause(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_sizes_are_limited(read, monkeypatch):
    monkeypatch.setattr(table, "MAX_CELLS", 3)
    with pytest.raises(InputError, match="limit of 3 cells"):
        read(PLAIN)
    monkeypatch.setattr(reader, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="over the limit"):
        read(PLAIN)


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_whatever_a_csv_writer_wrote_comes_back(read, delimiter):
    rng = random.Random(1)
    letters = ',;|\t"\nxé'
    rows = [[f"a{''.join(rng.choices(letters, k=4))}z" for _ in "abc"] for _ in range(1200)]
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows([["name", "cost", "x"], *rows])
    found = read(text.getvalue())
    assert [list(row) for row in zip(*found.columns, strict=True)] == rows
    assert found.rows == list(range(2, 1202))


@pytest.mark.parametrize("end", ["", "\n", "\nb,2\n"])
@pytest.mark.parametrize("rows_above", [1, 30_000])
def test_an_endless_cell_is_refused_though_the_file_has_no_quotes(read, rows_above, end):
    text = "name,cost\n" + "a,1\n" * rows_above + "x" * (csv.field_size_limit() + 1) + end
    with pytest.raises(InputError, match=f"row {rows_above + 2}: .* the cell is over"):
        read(text)


@pytest.mark.parametrize("seed", range(20))
def test_ragged_rows_read_the_same_with_a_quote_in_the_file_as_without(read, seed):
    rng = random.Random(seed)
    cells = ["", " ", "seal", " 12 ", "a b", "7.5\t"]
    rows = "\n".join(";".join(rng.choices(cells, k=rng.randrange(4))) for _ in range(30))
    assert read(f"name;cost;life\n{rows}") == read(f'"name";cost;life\n{rows}')
