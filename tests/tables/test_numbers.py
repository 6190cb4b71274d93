import random

import pytest

from maintplan.errors import InputError
from tests.tables.conftest import with_plain_numbers


@pytest.fixture
def plain(read):
    def run(cells, delimiter=";", decimal=None, beside="1"):
        rows = "".join(f'"{cell}"{delimiter}"{beside}"\n' for cell in cells)
        found = read(f"cost{delimiter}life\n{rows}")
        return list(with_plain_numbers(found, [0, 1], decimal).columns[0])

    return run


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("2,5", "2.5"),
        ("0,125", "0.125"),
        ("-1.234,5", "-1234.5"),
        ("1,234.5", "1234.5"),
        ("1,234,567", "1234567"),
        ("1.234.567", "1234567"),
        ("12,34,567", "1234567"),
        ("1\u202f234,5", "1234.5"),
        ("1'234.5", "1234.5"),
        ("1,500E+03", "1.500E+03"),
        ("2,5 weeks", "2.5 weeks"),
        ("97,5%", "97.5%"),
        ("１２．５", "12.5"),
        *((text, text) for text in ("00123", "95%", "1,2,3", "1, 2", "04.03.2024", "Seal 1,5")),
    ],
)
def test_a_number_that_shows_its_own_convention(plain, cell, expected):
    assert plain([cell]) == [expected]


def test_other_cells_settle_a_doubtful_one(plain):
    assert plain(["1,500 h", "2.5"]) == ["1500 h", "2.5"]
    assert plain(["1,500 h", "2,5"]) == ["1.500 h", "2.5"]
    assert plain(["1.500"], beside="2,5") == ["1500"]
    assert plain(["1.500"], beside="0.125") == ["1.500"]


def test_a_comma_separated_file_has_decimal_points(plain):
    assert plain(["1.500", "2"], ",") == ["1.500", "2"]
    assert plain(["1,500", "950"], ",") == ["1500", "950"]
    assert plain(["1,234", "2,345", "13,456"], ",") == ["1234", "2345", "13456"]


def test_the_reading_of_a_doubtful_number_is_shown(read):
    found = with_plain_numbers(read('name,cost\na,"1,500"\nb,950\n'), [1])
    assert found.notes == ("thousands separators (1,500 is 1500)",)


@pytest.mark.parametrize(
    ("cells", "delimiter"),
    [(["7", "1,500"], ";"), (["7", "1.500"], "\t"), (["2,345", "1,234"], ",")],
)
def test_a_number_with_two_readings_is_refused(plain, cells, delimiter):
    with pytest.raises(InputError, match=r"row \d: cost: .*decimal='point' or decimal='comma'"):
        plain(cells, delimiter)


def test_cells_that_disagree_settle_nothing(plain):
    with pytest.raises(InputError, match="decimal="):
        plain(["1,500", "2,5", "2.5"])


def test_the_option_settles_it(plain):
    assert plain(["1,500", "2.250"], decimal="point") == ["1500", "2.250"]
    assert plain(["1,500", "2.250"], decimal="comma") == ["1.500", "2250"]


@pytest.mark.parametrize(("group", "mark"), [",.", ".,", " ,", "'.", ("", ",")])
@pytest.mark.parametrize("decimals", [0, 1, 2, 3])
def test_numbers_come_back_from_any_locale(plain, group, mark, decimals):
    rng = random.Random(decimals)
    values = [round(10 ** rng.uniform(-1, 8), decimals) for _ in range(100)]
    cells = [f"{v:,.{decimals}f}".translate({44: group, 46: mark}) for v in values]
    assert list(map(float, plain(cells))) == values


def test_points_beside_a_bare_hundred_are_not_taken_for_decimals(plain):
    with pytest.raises(InputError, match=r"1\.782 with a decimal point but 1782"):
        plain(["1.782", "950", "2.724"], ",")


@pytest.mark.parametrize(
    ("cells", "beside", "is_doubted"),
    [
        (["12.000"], "3.2", True),
        (["12,000", "450"], "3,2", True),
        (["1.200", "450.5"], "1", True),
        (["1.782", "950"], "3.2", True),
        (["1.782", "12.340", "7.001"], "3.2", False),
        (["1.200", "0.125"], "1", False),
        (["1.782", "2.5", "950"], "1", False),
        (["12.000"], "3,2", False),
    ],
)
def test_decimals_that_look_like_thousands_are_warned_of(read, cells, beside, is_doubted):
    table = read("cost;life\n" + "".join(f"{cell};{beside}\n" for cell in cells))
    assert bool(with_plain_numbers(table, [0, 1]).warnings) == is_doubted
    assert not with_plain_numbers(table, [0, 1], "point").warnings


def test_money_and_clock_forms(plain):
    cells = ["USD 1.200,50", "1.300,- €", "Fr. 2,5", "1:30", "0:45:36"]
    assert plain(cells) == ["USD 1200.50", "1300 €", "Fr. 2.5", "1.5 h", "0.76 h"]
