"""Totals, the frames of a printed list, and headers of two rows."""

import random

import pytest

from maintplan.inputs.tables.files import read_table
from maintplan.inputs.tables.header import HeaderSearch

LABELS = [
    *("Subtotal", "Sub-total:", "TOTAL", "Pumps Total", "Total pumps", "Zwischensumme", "Summe"),
    *("Pumpen Ergebnis", "Sous-total", "Total général", "Subtotaal", "Totale", "Suma", "Razem"),
    *("Delsumma", "Итого", "*", "**", "", "Pumps"),
]


@pytest.mark.parametrize("label", LABELS)
@pytest.mark.parametrize("style", ["{}", "{:,}.50", "{} h"])
def test_subtotals_are_named_and_every_real_row_is_kept(read, label, style):
    rng = random.Random(label)
    lines, names, grand = ["name;life"], [], 0
    for group in range(3):
        lives = [rng.randrange(500, 5000) for _ in range(6)]
        names += [f"P{group}{n}" for n in range(6)]
        lines += [f"P{group}{n};{style.format(life)}" for n, life in enumerate(lives)]
        total = sum(lives) + (3 if "." in style else 0)
        lines.append(f"{label};{style.replace('.50', '').format(total)}")
        grand += total
    table = read("\n".join([*lines, f"{label};{grand}"]))
    assert table.columns[0] == names
    assert table.notes[-1] == "rows 8, 15, 22 and 23 are totals, and were left out"
    assert bool(table.warnings) == (label in ("", "Pumps"))


@pytest.mark.parametrize(
    "text",
    [
        "name,life\nTotal loss,10\nworn,20\nTotal loss,20\nworn,7\nTotal loss,9\n",
        "name,life\na,10\nb,20\nc,30\n",
        "life,name\n10,F\n20,F\n35,\n40,\n",
        "life,upper,n\n0,6,5\n6,12,3\n12,18,2\n18,,90\n",
        "life,name\n10,Max\n25,Ann\n20,Max\n",
        "name,cost,life\nTotal Quartz 9000,12,3\nseal,4,5\n",
        "name,date,life\na,2024-01-01,1211\nb,2024-01-02,1300\n,2024-01-03,2511\n",
        "life,name\n10,F\n20,F\n30,F\n60,\n5,F\n70,\n",
        "name,note,cost\na,x,1211\nb,y,1300\nc,,2511\nd,z,5\n",
        "name,life\nsee page 3,5\nb,6\n",
    ],
)
def test_rows_that_only_resemble_totals_are_kept_without_a_word(read, text):
    table = read(text)
    assert (len(table), table.warnings) == (text.count("\n") - 1, ())


def test_no_row_of_random_lives_is_taken_for_a_total(read):
    rng = random.Random(0)
    for _ in range(200):
        scale = rng.choice([5, 50, 5000])
        lives = [1 + int(rng.weibullvariate(scale, 0.7)) for _ in range(rng.randrange(3, 40))]
        assert len(
            read("life,name\n" + "\n".join(f"{t},{rng.choice('FS')}" for t in lives))
        ) == len(lives)


@pytest.mark.parametrize(
    "text",
    [
        "name,a,b,cost\nx,4,1200,400\ny,4,1200,400\nPumps,8,2400,800\nz,1,2,3\n",
        "name,a,b,cost\nx,4,1200,400\nTotal,1,50,20\nz,1,2,3\n",
        "life\n10\n20\n30\n40\n100\n",
    ],
)
def test_a_row_in_doubt_is_kept_and_warned_of(read, text):
    table = read(text)
    assert len(table) == text.count("\n") - 1
    assert "looks like a total" in table.warnings[0]


def test_a_gap_in_a_list_aligned_with_spaces_stays_in_its_column(read):
    table = read('name          cost  life\n2" pump seal 1 200     5\nbelt                   7\n')
    assert table.columns == (['2" pump seal', "belt"], ["1 200", ""], ["5", "7"])


def test_a_round_total_without_a_status(read):
    assert read("life,name\n100,F\n200,S\n300,F\n600,\n").rows == [2, 3, 4]


def test_a_pivot_tables_groups_of_one(read):
    table = read("name,life\n2023,5\n2023 Total,5\nP2,3\nP2,4\nP2 Total,7\nGrand Total,12\n")
    assert (table.rows, table.warnings) == ([2, 4, 5], ())


def test_an_average_at_the_foot_is_not_data(read):
    assert read("name,life\na,10\nb,30\nAverage,20\nCount,2\n").rows == [2, 3]


PAGE = """\
\f20.12.2026   Dynamic List Display    {page}
------------------------
|   |name    |life    |
|---------------------|
|   |a{page}      |  1.782 |
|   |b{page}      |    950 |
| * |        |  2.732 |
------------------------
"""


def test_the_frames_and_pages_of_a_printed_list(read):
    table = read(PAGE.format(page=1) + PAGE.format(page=2) + "4 records selected\n")
    assert table.headers == ("name", "life")
    assert table.columns == (["a1", "b1", "a2", "b2"], ["1.782", "950"] * 2)


@pytest.mark.parametrize(
    "text",
    [
        "+------+------+\n| name | life |\n+======+======+\n"
        "| a    | 1    |\n| b    | 5    |\n+------+------+\n",
        "| name | life |\n| :--- | ---: |\n| a | 1 |\n| b | 5 |\n",
        "┌──────┬──────┐\n│ name │ life │\n├──────┼──────┤\n"
        "│ a    │ 1    │\n│ b    │ 5    │\n└──────┴──────┘\n",
        "Stores 1\nname\tlife\na\t1\nPage 1 of 2\nStores 2\nname\tlife\nb\t5\nPage 2 of 2\n",
        "Stores list\n\nname        life\n-------- -------\na              1\nb              5\n",
        "name,life\n----,----\na,1\nb,5\n\n(2 rows affected)\n",
    ],
)
def test_other_frames(read, text):
    table = read(text)
    assert (table.headers, table.columns) == (("name", "life"), (["a", "b"], ["1", "5"]))


@pytest.mark.parametrize("header_row", [None, 2, 3])
def test_a_header_of_two_rows(tmp_path, header_row):
    known = ("Part", "Shape", "Planned Cost", "Failure Cost", "Lead (weeks)")
    path = tmp_path / "parts.csv"
    path.write_text("Title\nPart,Life,Cost,,Lead\n,Shape,Planned,Failure,weeks\na,1,2,3,4\n")
    table = read_table(path, HeaderSearch(known.__contains__, header_row))
    assert (table.headers, table.rows) == (known, [4])


def test_data_with_known_words_is_not_taken_for_the_header(read):
    table = read("id,kind,what,more\n1,name,cost,life\n2,x,y,z\n")
    assert (table.header_row, len(table)) == (1, 2)
