import subprocess
import sys
from pathlib import Path

import pytest

from maintplan.days import calendar_date
from maintplan.errors import InputError
from maintplan.inputs import fitted_life as configured
from maintplan.inputs.document import Document
from maintplan.inputs.life_source import resolve
from maintplan.inputs.lifetime import LifetimeSpec
from maintplan.inputs.section import validate

FIVE = "Hours\n58\n75\n36\n52\n63\n"  # scipy's weibull_min.fit: shape 5.191785, scale 61.859046


@pytest.fixture
def spec(tmp_path):
    def make(text=None, time_unit="hour", **keys):
        if text is not None:
            (tmp_path / "r.csv").write_text(text)
        document = Document({"records": "r.csv", **keys}, tmp_path / "config.yaml")
        return validate(LifetimeSpec, document, time_unit=time_unit)

    return make


def test_records_give_a_weibull_in_the_configs_unit(spec):
    source = resolve(spec(FIVE, "day"))
    assert source.life.parameters == pytest.approx({"shape": 5.191785, "scale": 61.859046 / 24})
    for words in ("r.csv", "5 failures and 0 suspensions", "time from 'Hours'", "hours to days"):
        assert words in source.origin
    assert "lifetime.shape" in source.warnings[0]
    assert source.fit.parts[0].chosen.life == source.life
    assert len(source.resample(30, 1).lives) == 30
    assert resolve(spec(None, "hour")).life.scale == pytest.approx(61.859046)


def test_parameters_have_no_fit():
    source = resolve(LifetimeSpec.model_validate({"distribution": "exponential", "mean": 2}))
    assert (source.fit, source.origin, source.life.mean) == (None, None, 2)
    with pytest.raises(InputError, match=r"lifetime\.records"):
        source.resample(10, 1)


def test_best_and_a_fixed_shape(spec):
    assert resolve(spec("time\n1\n9\n3\n30\n12\n", distribution="best")).life.name == "exponential"
    assert resolve(spec("time,event\n30,0\n40,0\n", shape=2)).life.scale == pytest.approx(50)


def test_wear_that_may_be_chance_is_a_warning(spec):
    source = resolve(spec("time\n2\n9\n4\n25\n12\n"))
    assert source.life.shape > 1
    assert "cannot tell that the part wears out" in source.warnings[-1]


def test_a_file_is_read_once_until_it_changes(spec, monkeypatch):
    calls, read = [], configured.read_records
    monkeypatch.setattr(
        configured, "read_records", lambda *a, **k: calls.append(a) or read(*a, **k)
    )
    keys = {"distribution": "exponential", "columns": {"part": "kind"}}
    spec("kind,time\na,2\nb,4\n")
    assert [resolve(spec(part=p, **keys)).life.mean for p in "aba"] == pytest.approx([2, 4, 2])
    assert len(calls) == 1
    assert resolve(spec("kind,time\na,30\n", part="a", **keys)).life.mean == pytest.approx(30)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (None, {}, "r.csv: no such file"),
        ("part,time\na,1\nb,2\n", {}, r"2 parts \('a' and 'b'\).*lifetime.part"),
        ("time,event\n10,0\n30,1\n", {}, "no finite estimate.*lifetime.shape"),
        (
            "time\n.01\n1\n90\n4000\n",
            {"distribution": "loglogistic"},
            "no finite mean.*lifetime.dis",
        ),
        ("installed,removed\n2024-01-01,\n", {}, "lifetime.as_of"),
        ("installed,removed\n2024-01-01,2024-02-01\n", {"time_unit": "time unit"}, "time_unit"),
        ("time,censored\n1,1\n", {}, "lifetime.status"),
        (FIVE, {"scale": 3}, "scale: cannot be set"),
        (FIVE, {"shape": 2, "distribution": "best"}, "shape: fixes a Weibull"),
        (FIVE, {"columns": "Hours"}, "columns: must be a mapping"),
        (FIVE, {"records": None, "distribution": "best"}, "best needs records"),
        (FIVE, {"records": None, "shape": 2, "scale": 1}, "distribution: missing"),
        (FIVE, {"records": None, "part": "a"}, "part: applies only with records"),
    ],
)
def test_faults_name_the_key_to_set(spec, text, keys, message):
    with pytest.raises(InputError, match=message):
        resolve(spec(text, **keys))


def test_the_shipped_config_plans_as_its_fitted_parameters_do(cli):
    fitted = cli(
        "solve {configs}/from-records.yaml --set lifetime.estimate=mle --format json"
    ).json["plan"]
    line = cli(
        "fit {configs}/records/export.csv --as-of 2025-06-30 --status 'worn through=failed' "
        "--time-unit month --part 'Pump seal' --distribution weibull --format json"
    ).json["fits"][0]["lifetime_line"]
    override = line.replace("lifetime: ", "lifetime=")
    pasted = cli(f"solve {{configs}}/from-records.yaml --set '{override}' --format json").json[
        "plan"
    ]
    for key in ("interval", "order_quantity", "total_cost"):
        assert fitted[key] == pytest.approx(pasted[key], rel=1e-5)


def test_parameters_alone_import_no_fitting():
    code = "import sys, maintplan.inputs.life_source; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "maintplan.inputs.life_source" in loaded
    for heavy in ("fitting", "inputs.tables", "inputs.records", "scipy.optimize"):
        assert heavy not in loaded


def test_a_log_gives_its_files_and_the_parts_in_service(spec, tmp_path):
    log = "Asset,Date\na,2024-01-01\na,2024-01-22\nb,2024-01-08\nb,2024-02-05\n"
    (tmp_path / "f.csv").write_text("Asset,Date\na,2024-01-22\n")
    keys = {"failures": "f.csv", "as_of": "2024-02-12", "distribution": "exponential"}
    source = resolve(spec(log, "week", **keys))
    assert source.life.mean == pytest.approx(11)
    assert (source.files, str(calendar_date(source.history.end))) == (
        (tmp_path / "r.csv", tmp_path / "f.csv"),
        "2024-02-12",
    )
    running = source.history.in_service
    found = [(p.position.name, p.count, round(p.age, 9), str(p.installed)) for p in running]
    assert found == [("a", 1, 3, "2024-01-22"), ("b", 1, 1, "2024-02-05")]
    (tmp_path / "f.csv").write_text("Asset,Date\na,2024-01-22\nb,2024-02-05\n")
    assert resolve(spec(None, "week", **keys)).life.mean == pytest.approx(5.5)
    last = resolve(spec(None, "week", **keys | {"as_of": "last"}))
    assert (str(calendar_date(last.history.end)), [p.age for p in last.history.in_service]) == (
        "2024-02-05",
        pytest.approx([2, 0]),
    )


def test_parts_that_were_removed_are_not_in_service(spec):
    source = resolve(spec("time,event,count\n5,F,1\n9,F,1\n7,preventive,1\n4,running,3\n"))
    assert [(p.position.name, p.count, p.age) for p in source.history.in_service] == [("", 3, 4)]


def test_doubts_about_wear_and_trend_reach_the_plan(spec):
    assert resolve(spec(FIVE)).wear_doubt is None
    assert "show wear" in resolve(spec(FIVE, distribution="exponential")).wear_doubt
    assert "cannot tell" in resolve(spec("time\n1\n9\n3\n30\n12\n")).wear_doubt
    worse = "time\n" + "".join(f"{1000 * n**0.2}\n" for n in range(1, 30))
    source = resolve(spec(worse, ages="cumulative"))
    assert "come faster" in source.wear_doubt
    assert "`lifetime.repaired: true`" in source.trend_warning
    assert source.trend_warning in source.warnings
    mended = resolve(spec(worse, repaired=True))
    assert (source.repaired, mended.repaired, mended.trend_warning) == (False, True, None)


def test_every_job_plans_from_the_sample_log(cli):
    """The log was generated with a Weibull shape of 2.8 and a scale of 480 days."""
    [seal] = cli(
        "fit {configs}/records/work-orders.csv --as-of 2025-06-30 --status ZM01=failed --status "
        "ZM02=planned --status ZM03=ignored --part 'mechanical seal' --distribution weibull "
        "--format json"
    ).json["fits"]
    for name, truth in (("shape", 2.8), ("scale", 480)):
        assert seal["bounds"][name][0] < truth < seal["bounds"][name][1]
    config = "{configs}/from-work-orders.yaml"
    plan = cli(f"solve {config} --format json").json["plan"]
    Path("parts.csv").write_text("Part,Units\nMechanical seal,16\n")
    [listed] = cli(f"catalog parts.csv --config {config} --format json").json["parts"]
    assert listed["plan"]["interval"] == plan["interval"]
    assert cli(f"report {config} -o report.html").code == 0
    assert "merged as repeats" in Path("report.html").read_text(encoding="utf-8")
