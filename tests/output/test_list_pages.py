"""The pages of a list and its schedule: the answer first, and each kind of warning once."""

import re
from pathlib import Path

import pytest

from maintplan.words import once_each


def test_warnings_that_differ_only_in_figures_and_names_are_one():
    found = once_each(
        [
            ("a", "no spare for 1 job ('P1'), until 2026-01-05, in 1 week."),
            (
                "b",
                "no spare for 1,200 jobs ('P2' and 1,199 more), until 2026-02-01, in 9.5 days.",
            ),
            ("b", "it does not wear."),
            ("c", "it does not wear."),
            ("c", "it's dear, and it's slow."),
            ("d", "see 'x'."),
            ("d", "see 'y'."),
        ]
    )
    assert found == [
        "2 parts ('a' and 'b'), such as a: no spare for 1 job ('P1'), until 2026-01-05, in 1 week.",
        "2 parts ('b' and 'c'): it does not wear.",
        "c: it's dear, and it's slow.",
        "d: see 'x'.",
        "d: see 'y'.",
    ]


@pytest.fixture
def late_spares(cli):
    Path("list.csv").write_text(
        "Name,Lead time\n" + "".join(f"p{n},{9 + n} weeks\n" for n in range(12))
    )
    Path("ages.csv").write_text(
        "Part,Position,Age\n" + "".join(f"p{n},A,{70 + n}\n" for n in range(12))
    )
    Path("config.yaml").write_text(
        "time_unit: week\nhorizon: 52\ntoday: 2026-01-05\ninstalled: ages.csv\n"
        "lifetime: {distribution: weibull, shape: 3, scale: 60}\n"
        "costs: {preventive: 100, corrective: 900}\n"
        "spares: {order_cost: 5, holding_cost: 1, unit_price: 200, on_hand: 0}\n"
    )


def test_a_schedules_page_starts_with_its_jobs(cli, late_spares):
    run = cli("schedule config.yaml --parts list.csv -o a.html")
    page = Path("a.html").read_text(encoding="utf-8")
    assert run.err.count("no spare can arrive") == page.count("no spare can arrive") == 1
    assert "Next jobs" in page.partition("</section>")[0]
    assert re.findall("<h2>(.*)</h2>", page)[-1] == "About the data"
    parts = cli("schedule config.yaml --parts list.csv --format json").json["parts"]
    assert all("no spare can arrive" in " ".join(part["warnings"]) for part in parts)


def test_a_lists_page_has_its_warnings_last(cli, late_spares):
    cli("catalog list.csv --config config.yaml -o a.html")
    page = Path("a.html").read_text(encoding="utf-8")
    assert "See 1 warning at the end" in page.partition("</section>")[0]
    assert page.count("unit_price is above") == 1
    assert page.index("unit_price is above") > page.index("<h2>About the data")
