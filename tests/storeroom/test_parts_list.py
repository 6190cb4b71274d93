import csv
import dataclasses

import numpy as np
import openpyxl
import pytest
import yaml

import maintplan

SHIPPED = "catalog {configs}/parts.csv --config {configs}/parts-defaults.yaml"
DEFAULTS = {
    "time_unit": "week",
    "currency": "USD",
    "horizon": "1 year",
    "lifetime": {"distribution": "weibull", "shape": 3},
    "costs": {"preventive": 100, "corrective": 900},
    "intervals": [5, 10, 20, 30],
    "spares": {"order_cost": 50, "holding_cost": 8, "unit_price": 60},
    "goals": {"g4": 0.99},
}


@pytest.fixture
def plan(cli, tmp_path):
    def run(text, options="--format json", **defaults):
        (tmp_path / "parts.csv").write_text(text, encoding="utf-8")
        (tmp_path / "defaults.yaml").write_text(yaml.safe_dump(DEFAULTS | defaults))
        return cli(f"catalog parts.csv --config defaults.yaml {options}")

    return run


def plans(run):
    return [part["plan"] for part in run.json["parts"]]


MIXED = """\
name,lifetime.distribution,Scale,mu,sigma,Mean life,Policy,Lead time,Units,goals.reliability
a,,40,,,,,,,
b,,55,,,,,,7,0.9
c,lognormal,,3.5,0.4,,,10 days,9,
d,exponential,,,,30,,2,4,
e,gamma,12,,,,block,1,3,
f,,40,,,,minimal repair,,,
g,loglogistic,30,,,,parallel,,,
"""
MIXED_AS_CONFIGS = [
    {"lifetime.scale": 40},
    {"lifetime.scale": 55, "units": 7, "g4": 0.9},
    {
        "lifetime": {"distribution": "lognormal", "mu": 3.5, "sigma": 0.4},
        "spares.lead_time": "10 d",
        "units": 9,
    },
    {"lifetime": {"distribution": "exponential", "mean": 30}, "spares.lead_time": 2, "units": 4},
    {
        "lifetime.distribution": "gamma",
        "lifetime.scale": 12,
        "policy": "block",
        "spares.lead_time": 1,
        "units": 3,
    },
    {"lifetime.scale": 40, "policy": "minimal_repair"},
    {"lifetime.distribution": "loglogistic", "lifetime.scale": 30, "policy": "parallel"},
]


def test_rows_may_differ_and_each_is_planned_as_solve_would(plan):
    by_cost, by_goals = plans(plan(MIXED)), plans(plan(MIXED, "--by goals --format json"))
    for cheapest, chosen, overrides in zip(by_cost, by_goals, MIXED_AS_CONFIGS, strict=True):
        solution = maintplan.solve(maintplan.load(DEFAULTS, overrides))
        assert chosen == dataclasses.asdict(solution.plan)
        others = solution.alternatives
        best = min(others.cheapest, others.run_to_failure, key=lambda p: p.total_cost)
        assert cheapest == pytest.approx(dataclasses.asdict(best) | {"score": None})
    assert by_cost[3]["interval"] is None


@pytest.mark.parametrize(
    "text",
    [
        "Part No.;Scale (days);CORRECTIVE COST [USD];Service level (%)\nx;283,5;1.200,50;90\n",
        "name,scale,Failure cost,service level\n,weeks,$,%\nx,40.5,1200.5,90\n",
        "name,scale,Failure cost,Service level (%)\nx,40.5,1200.5,0.9\n",
        'Parts list\n\nname, scale ,Failure cost,service_level\n\nx ,40.5 weeks,"$1,200.50",90%\n',
        "name\tscale\tcosts.corrective\tservice level\tNotes\nx\t40.5\t1200.5 USD\t0.9\thi\n",
    ],
)
def test_lists_as_people_have_them(plan, text):
    spares = {"spares": DEFAULTS["spares"] | {"lead_time": 9}, "units": 30}
    clean = "name,lifetime.scale,costs.corrective,spares.service_level\nx,40.5,1200.5,0.9\n"
    assert plans(plan(text, **spares))[0] == pytest.approx(plans(plan(clean, **spares))[0])


def test_a_row_may_have_its_own_intervals(plan):
    text = 'name,scale,intervals\na,40,"14; 15"\nb,40,2 weeks:22:7\nc,40,"[13, 40]"\n'
    assert [p["interval"] for p in plans(plan(text))] == [15, 16, 13]
    assert "decimal comma" in plan('name,scale,intervals\na,40,"1,5"\n').err


def test_all_bad_rows_are_listed_and_can_be_skipped(plan):
    text = "Name,Scale,Corrective cost\na,40,\nb,-1,lots\n,40,\na,50,\nc,,\nd,45,\n"
    run = plan(text)
    assert (run.code, run.out) == (2, "")
    places = [
        "3: Scale",
        "3: Corrective cost",
        "4: Name",
        "5: Name: 'a' is already in row 2",
        "6: Scale",
    ]
    for line, place in zip(run.err.splitlines(), places, strict=True):
        assert line.startswith(f"error: parts.csv row {place}")
    data = plan(text, "--skip-invalid --format json").json
    assert [part["name"] for part in data["parts"]] == ["a", "d"]
    assert [row["row"] for row in data["skipped"]] == [3, 4, 5, 6]
    assert "row 6: Scale: missing" in plan(text, "--skip-invalid").prose


@pytest.mark.parametrize(
    ("text", "options", "defaults", "words"),
    [
        (
            "name,scale,Lead tiem\na,4,1",
            "",
            {},
            "Lead tiem: unknown header; did you mean 'lead time'",
        ),
        ("name,scale,Location\na,4,12", "", {}, "Location: unknown header"),
        ("name,scale,Eta\na,4,1", "", {}, "could each be the lifetime.scale"),
        ("name,scale,Price (EUR)\na,4,1", "", {}, "EUR and USD"),
        ("name,scale,Price\na,4,€1", "", {}, "one currency"),
        (
            "name,scale,Price (EUR),Order cost (JPY)\na,4,1,1",
            "",
            {"currency": None},
            "one currency",
        ),
        ("name,scale,Price (K)\na,4,1", "", {"currency": None}, "'K' cannot be converted"),
        ("name,scale,Order cost\na,4,20%", "", {}, "not a percentage"),
        ('name,scale,Intervals\na,4,"1,250,2,500"', "", {}, "thousands separator"),
        ("name,scale\na,4", "--budget 30,000", {}, "thousands separator"),
        ("name,scale\na,4", "--output plan.xls", {}, "a result is"),
        ("name,scale,Price\na,4,$1\nb,4,€1", "", {}, "one currency"),
        ("shape,scale\n2,4", "", {}, "no column names the parts"),
        ("name,scale\na,4\nb,5", "", {"unts": 2}, "defaults.yaml:21: unts: unknown key"),
        ("name,scale\na,4\nb,5", "", {"spares": None}, "spares: missing"),
        (
            "name,scale,time_unit\na,4,\nb,5,day",
            "",
            {},
            "row 3: intervals: is a bare number in week",
        ),
        ("name,scale\na,4", "--by goals --budget 5", {}, "cannot be combined"),
        ("name,scale\na,4", "--budget nan", {}, "--budget: must be"),
    ],
)
def test_refusals(plan, text, options, defaults, words):
    run = plan(text, options, **defaults)
    assert (run.code, len(run.err.splitlines())) == (2, 1)
    assert words in run.err


def test_an_unknown_column_can_be_ignored(plan):
    assert (
        plan("name,scale,Bin\na,40,7", "--ignore bin --format json").json["parts"][0]["name"] == "a"
    )


def test_a_part_with_no_feasible_option(plan):
    text = "name,scale,Min reliability\na,40,\nb,40,0.9999\nc,50,\n"
    run = plan(text)
    assert (run.code, "row 3: 'b'" in run.err) == (3, True)
    assert plans(plan(text, "--skip-invalid --format json")) == plans(
        plan("name,scale\na,40\nc,50")
    )


def test_lifetimes_from_one_records_file(plan, tmp_path):
    rng = np.random.default_rng(0)
    rows = [
        f"{part},{scale * t}"
        for part, scale in (("007", 30), ("b", 60))
        for t in rng.weibull(3, 40)
    ]
    (records := tmp_path / "log.csv").write_text("\n".join(["part,time", *rows]))
    found = plans(plan("name,scale,shape\n007,,\nb,,\nc,40,3\n", lifetime={"records": "log.csv"}))
    lifetimes = [{"records": str(records), "part": part} for part in ("007", "b")]
    lifetimes.append({"distribution": "weibull", "shape": 3, "scale": 40})
    expected = [
        maintplan.solve(DEFAULTS | {"lifetime": x}).alternatives.cheapest for x in lifetimes
    ]
    assert [p["total_cost"] for p in found] == pytest.approx([p.total_cost for p in expected])
    assert plans(plan("name,records\n007,log.csv\nb,log.csv\n", lifetime=None)) == found[:2]
    run = plan("name\n007\nnone\n", lifetime={"records": "log.csv"})
    assert (run.code, "row 3" in run.err) == (2, True)


def test_outputs_keep_text_as_text_and_numbers_as_numbers(plan, cli, tmp_path):
    names = ["00123", "=1+1", "{=SUM(A1)}", "http://example.com", "[/bold]"]
    book = openpyxl.Workbook()
    for row in [["Name", "Scale"], *([name, 40] for name in names), [4711, 40]]:
        book.active.append(row)
    book.active["A3"].data_type = "s"
    book.save(tmp_path / "parts.xlsx")
    plan("name,scale\na,1")
    line = "catalog parts.xlsx --config defaults.yaml"
    assert all(name in cli(line).out for name in names)
    for ending in ("xlsx", "csv"):
        assert cli(f"{line} --output plan.{ending}").code == 0
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Result"]
    columns = {cells[0].value: cells[1:] for cells in sheet.columns}
    assert [(c.value, c.data_type) for c in columns["name"]] == [(n, "s") for n in [*names, "4711"]]
    assert [c.value for c in columns["total_cost"]] == pytest.approx(
        [p["total_cost"] for p in plans(cli(f"{line} --format json"))]
    )
    assert sheet.column_dimensions["A"].width > len("http://example.com")
    with (tmp_path / "plan.csv").open() as file:
        assert [row["name"] for row in csv.DictReader(file)][:2] == ["00123", "'=1+1"]
    assert cli(f"{line} --output parts.xlsx").code == 2


def test_the_shipped_list(cli):
    run = cli(f"{SHIPPED} --budget 60000")
    assert max(map(len, run.out.splitlines())) <= 80
    for words in (
        "30 parts",
        "one more USD would save",
        "proven optimal",
        "The budget moved",
        "largest savings",
    ):
        assert words in run.prose
    assert cli(f"{SHIPPED} --budget 100").code == 3


def test_a_cheapest_interval_at_the_end_of_the_candidates_is_warned_of(plan):
    options = "--set goals=null --format json"
    (warning,) = plan("name,scale\nshort,8\nfine,40\nlong,120\n", options).json["warnings"]
    assert "2 parts ('short' and 'long')" in warning
    assert plan("name,scale\nshort,8\n", "--by goals --format json").json["warnings"] == []


def test_a_run_reports_its_progress(tmp_path):
    (path := tmp_path / "parts.csv").write_text("name,scale\na,40\nb,50\n")
    messages = []
    maintplan.catalog(path, DEFAULTS, progress=messages.append)
    assert (messages[0], messages[-1]) == ("read 0 of 2 parts", "costed 2 of 2 parts")


def test_intervals_follow_the_files_way_with_numbers(plan):
    text = "name;scale;intervals\na;4.000;1.000|1.500|2.500,5\nb;4000;1000|1500|2500,5\n"
    first, second = plans(plan(text))
    assert first == second
    assert first["interval"] == 1500


def test_endless_repair_is_not_taken_for_free(plan):
    data = plan("name,distribution,shape,scale,policy\na,loglogistic,6,40,minimal_repair\n").json
    (part,) = data["parts"]
    assert part["plan"]["interval"] == 20
    assert part["saving"] > 0  # against free repairs it would be below 0


def test_proposed_candidates_reach_further_under_a_budget(plan):
    (free,) = plans(plan("name,scale\na,40\n", intervals=None))
    budget = 60 * 52.15 / 31  # a cycle of 31 weeks needs an interval near 38
    (tight,) = plans(plan("name,scale\na,40\n", f"--budget {budget} --format json", intervals=None))
    assert free["interval"] < 20 < 35 < tight["interval"] < 45


def test_a_row_that_its_goals_cannot_rank_can_be_skipped(plan):
    judged = {"comparisons": [["cost_rate", "reliability", 3], ["cost_rate", "remaining_life", 2]]}
    text = "name,scale,Corrective downtime\na,40,\nb,40,1\n"
    assert plan(text, "--by goals", **judged).code == 2
    assert len(plans(plan(text, "--by goals --skip-invalid --format json", **judged))) == 1


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Part,Scale in days,Price $,Lead time weeks,Qty installed\nx,280,70,6,30 pcs", ""),
        ("Part,scale_days,Price USD,LeadTimeDays,Units (ea)\nx,280,USD 70,42,30", ""),
        ("Part,Scale,Price,Lead time,Units,Pack size,Policy\nx,40,US$70,1008:00,30,n/a,-", ""),
        (
            "Material,Plant,Eta,Moving Price,Price unit,Crcy,Planned Deliv. Time,Units\n"
            "x,1000,40,7000,100,USD,42,30",
            "",
        ),
        ("ITEMNUM,SITEID,Eta,AVGCOST,DELIVERYTIME,Units\nx,BED,40,70,42,30", ""),
        ("Part,Life,Costs,,Lead time,Units\n,Scale,Unit price,Holding,days,\nx,40,70,8,42,30", ""),
        (
            "Part,Teil,Scale,Price,WBZ,Anzahl\nother,x,40,70,42,30",
            "--column name=Teil --column 'lead time (days)=WBZ' --column units=anzahl",
        ),
        (
            "Part,Area,Scale,Price,Lead time,Units\nx,North,40,70,6,30\nx,South,bad,€1,6,30",
            "--where area=north",
        ),
        (
            "name,scale,price,units,lead time\nPart,Eta,Price,Units,Lead time\nx,40,70,30,6",
            "--header-row 2",
        ),
    ],
)
def test_exports_give_the_plan_of_the_plain_list(plan, text, options):
    plain = "name,scale,price,lead time,units\nx,40,70,6,30"
    (part,) = plan(text, f"{options} --format json").json["parts"]
    assert part["name"] == "x"
    assert part["plan"] == pytest.approx(plans(plan(plain))[0])


@pytest.mark.parametrize(
    ("header", "cell", "words"),
    [
        ("Corrective cost €", "900", "USD and €"),
        ("£ Price", "9", "USD and £"),
        ("Price chf", "9", "CHF and USD"),
        ("Price", "9 zł", "PLN and USD"),
        ("Price", "C$9", "CAD and USD"),
        ("Price k$", "9", "'k$' cannot be converted"),
        ("Price $/100", "9", "cannot be converted"),
        ("Order cost %", "9", "not a percentage"),
        ("Lead time", "6/8 weeks", "give one figure, such as '8 weeks'"),
        ("Lead time", "6-8 weeks", "reads as a range"),
        ("Lead time (weeks)", "2/3", "reads as a range"),
        ("Lead time", "#N/A", "must be a number"),
    ],
)
def test_a_cell_is_not_read_without_its_unit(plan, header, cell, words):
    run = plan(f"name,scale,{header}\na,40,{cell}")
    assert (run.code, words in run.err) == (2, True), run.err


def test_a_true_fraction_is_still_a_duration(plan):
    text = "name,scale,units,lead time\na,40,30,{}"
    assert plans(plan(text.format("1/2 year"))) == plans(plan(text.format("6 months")))


def test_doubts_about_the_list_and_its_defaults_are_passed_on(plan):
    costs = {"preventive": "1.200", "corrective": "9.000"}
    text = "name,shape,scale,Corrective cost\nPumps,,,\na,2.500,40,12.000\nb,3.5,45,900\n"
    lifetime = {"distribution": "weibull", "shape": 3, "scale": 40}
    warnings = " ".join(plan(text, costs=costs, lifetime=lifetime).json["warnings"])
    for words in ("1.200 was", "9.000 was", "'12.000' was", "row 2: only a name"):
        assert words in warnings
    assert "2.500" not in warnings
    assert "9.000" not in plan(text.replace("Pumps,,,\n", ""), costs=costs).err


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Holding cost", "25%"),
        ("Holding cost %", "25"),
        ("Holding cost (% p.a.)", "0.25"),
        ("Carrying cost % per year", "25%"),
        ("Holding rate (%)", "25"),
        ("Holding rate", "$100 a year"),
        ("Holding cost per year", "100"),
        ("Holding cost (USD/year)", "100"),
    ],
)
@pytest.mark.parametrize("default", [{"holding_cost": 8}, {"holding_rate": "8/year"}])
def test_a_yearly_holding_cost(plan, header, cell, default):
    defaults = {"horizon": "2 years", "spares": {"order_cost": 50, "unit_price": 400} | default}
    (found,) = plans(plan(f"name,scale,{header}\na,40,{cell}", **defaults))
    # A quarter of 400, for two years.
    assert found == pytest.approx(plans(plan("name,scale,holding cost\na,40,200", **defaults))[0])


def test_each_row_has_its_own_usage_and_stockout_cost(plan):
    text = 'name,scale,Usage (h/day),Stockout cost ($/day)\na,4000,8,"5,000.0"\nb,4000,20,$70\n'
    defaults = {"time_unit": "hour", "intervals": ["10 weeks", "20 weeks"], "goals": None}
    defaults["spares"] = DEFAULTS["spares"] | {"lead_time": "6 weeks"}
    found = plans(plan(text, "--by goals --format json", **defaults))
    for row, (usage, cost) in zip(found, [(8, 5000), (20, 70)], strict=True):
        own = {"usage": f"{usage} h/day", "spares.stockout_cost": f"{cost}/day"}
        config = maintplan.load(DEFAULTS | defaults, own | {"lifetime.scale": 4000})
        assert row == pytest.approx(dataclasses.asdict(maintplan.solve(config).plan))


def test_the_saving_names_what_it_is_over(cli):
    def over(options):
        return " ".join(cli(f"{SHIPPED} {options}").out.split()).split("%) over ")[1]

    assert over("").startswith("the current intervals, or running to failure")
    assert over("--set current_interval=52").startswith("the current intervals The")
    assert over('--ignore "Current interval"').startswith("running to failure")


@pytest.mark.parametrize(("intervals", "warned"), [("[4,8]", False), ("[4,8,12]", True)])
def test_only_a_range_of_candidates_has_an_edge(cli, intervals, warned):
    assert ("the first or the last" in cli(f"{SHIPPED} --set intervals={intervals}").err) == warned
