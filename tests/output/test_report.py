import json
import re
import shutil
from contextlib import contextmanager
from xml.etree import ElementTree

import pytest

import maintplan
from maintplan import words
from tests.conftest import ROOT

HOSTILE = '<script>alert(1)</script> $x^$ </svg> id="a'
BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
SEAL = "{configs}/pump-seal.yaml"


@pytest.mark.parametrize(
    ("line", "axis"),
    [
        (f"evaluate {SEAL} --set limits.reliability.min=0.7", "Interval (weeks)"),
        (f"rank {SEAL}", "Interval (weeks)"),
        (f"sweep {SEAL} --vary spares.budget=1,17000,30000 --vary units=20,24", "Order (spares)"),
        (f"sweep {SEAL} --priorities g4>g2 --vary priorities", "Interval (weeks)"),
        (f"optimum {SEAL}", "Cost rate ($x^$/week)"),
        ("optimum {configs}/default.yaml", "Running to failure"),
        (
            "catalog {configs}/parts.csv --config {configs}/parts-defaults.yaml --budget 6e4",
            "($x^$)",
        ),
    ],
)
def test_charts_carry_units_and_keep_text_as_text(cli, tmp_path, line, axis):
    assert cli(f"{line} --set 'currency=$x^$' --plot chart.svg").code == 0
    assert axis in "".join(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_the_same_chart_gives_the_same_bytes(cli, tmp_path, kind, start):
    for name in "ab":
        cli(f"rank {SEAL} --plot {name}.{kind}")
    first, second = ((tmp_path / f"{name}.{kind}").read_bytes() for name in "ab")
    assert first == second
    assert first.startswith(start)


@pytest.mark.parametrize(
    ("config", "options", "expected"),
    [
        (
            "default",
            "--goal g6=20000",
            ["more than running to failure", "MISSED", "target: 20000|inventory_cost: 20000"],
        ),
        (
            "khorshidvand-single",
            "--interval 0.95",
            ["is unbounded", "takes a shortcut", "--interval 0.95"],
        ),
        ("from-records", "--uncertainty --draws 30", ["Probability plot", "resampled lifetimes"]),
    ],
)
def test_the_page_says_what_applies(cli, tmp_path, config, options, expected):
    assert cli(f"report {{configs}}/{config}.yaml {options} -o plan.html").code == 0
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    for pattern in (*expected, f"maintplan {maintplan.__version__}"):
        assert re.search(pattern, page), pattern
    assert not re.search(r"https?://|<script|src=", page)
    ids = re.findall(r' id="([^"]+)"', page)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'(?:url\(|href=")#([^")]+)', page)) <= set(ids)


def test_the_sensitivities_are_what_solve_gives():

    from maintplan.jobs.part.part import Part
    from maintplan.jobs.part.sensitivity import sensitivities

    config = maintplan.load(ROOT / "configs/pump-seal.yaml")
    rows = {row.name: row for row in sensitivities(Part.of(config).program())}
    assert (
        rows["Mean life"].lower
        == maintplan.solve(maintplan.load(config, {"lifetime.scale": 48})).plan
    )
    dearer = maintplan.load(config, {"spares.order_cost": 300})
    assert rows["Order cost"].higher == maintplan.solve(dearer).plan


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (words.number(1234567.8), "1,234,568"),
        (words.number(0.000123456), "0.0001235"),
        (words.percent(0.99996), "99.996%"),
        (words.percent(1e-30), "<0.0001%"),
        (words.rounded_up(288047.01), "288048"),
        (words.apart(0.89999, 0.9), ("0.89999", "0.9")),
    ],
)
def test_rounding_never_misleads(text, expected):
    assert text == expected


MISPLACED = """() => {
  const found = [], meet = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
  for (const svg of document.querySelectorAll("svg")) {
    const frame = svg.getBoundingClientRect(), texts = [...svg.querySelectorAll("text")];
    texts.forEach((text, i) => {
      const box = text.getBoundingClientRect();
      if (box.left < frame.left - 1 || box.right > frame.right + 1) found.push(text.textContent);
      if (Math.min(box.height, box.width) < 8 && text.textContent.length > 3) found.push("tiny");
      for (const other of texts.slice(0, i))
        if (meet(box, other.getBoundingClientRect())) found.push(text.textContent);
    });
  }
  for (const table of document.querySelectorAll(".texttable"))
    if (innerWidth > 800 && table.scrollWidth > table.clientWidth) found.push("table");
  return found;
}"""


@contextmanager
def in_a_browser(path):
    """The page, which must load nothing else, run nothing, and fit a desk and a phone."""
    if BROWSER is None:
        pytest.skip("needs Chromium or Chrome on PATH")
    from playwright.sync_api import sync_playwright

    address, events = path.as_uri(), []
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=BROWSER).new_page()
        page.on("request", lambda request: events.append(request.url))
        page.on("console", lambda message: events.append(message.text))
        page.goto(address)
        assert events == [address]
        assert page.locator("script, b").count() == 0
        for width in (1280, 375):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert page.evaluate(MISPLACED) == []
        yield page


def test_the_schedule_in_a_browser(cli, tmp_path):
    rows = "".join(f"<b>{n} </svg> $x^$ pump house,{2 * n}\n" for n in range(24))
    (tmp_path / "in.csv").write_text(f"Position,Age\n{rows}")
    options = f"--set 'name={json.dumps(HOSTILE)}' --set 'currency=<b>$x^$' --today 2026-01-05"
    options += " --set 'shutdowns={first: 2026-01-19, every: 12 weeks}' --installed in.csv"
    assert cli(f"schedule {SEAL} {options} -o plan.html").code == 0
    with in_a_browser(tmp_path / "plan.html") as page:
        assert page.inner_text("h1") == f"{HOSTILE}: schedule"
        assert "jobs on 2026-01-19" in page.inner_text(".lead")
        assert page.locator("figure > svg").count() == 1
        assert (
            page.get_by_role("cell", name="<b>23 </svg> $x^$ pump house", exact=True).count() == 1
        )


@pytest.mark.parametrize("long_numbers", [False, True])
def test_the_page_in_a_browser(cli, tmp_path, long_numbers):
    hostile = f"--set 'name={json.dumps(HOSTILE)}' --set 'currency=<b>$x^$'"
    km = "--set time_unit=km --set horizon=5e5 --set downtime=null --set lifetime.scale=6e5"
    km += " --set intervals=null --set current_interval=4e5 --set spares.lead_time=2e4"
    km += " --set spares.holding_rate=2e-4 --set spares.stockout_cost=2"
    assert cli(f"report {SEAL} {hostile} {km * long_numbers} -o plan.html").code == 0
    with in_a_browser(tmp_path / "plan.html") as page:
        assert page.inner_text("h1") == f"{HOSTILE}: replacement plan"
        assert page.locator("figure > svg").count() == 7
        assert ("km of running" if long_numbers else "Replace every 24 weeks") in page.inner_text(
            ".lead"
        )
        assert 2 <= len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) <= 6
