import csv
import io
import math
import runpy
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats

from maintplan import fit
from maintplan.fitting.likelihood import FAMILIES
from maintplan.inputs.life_source import resolve
from maintplan.inputs.lifetime import LifetimeSpec
from maintplan.inputs.yaml_file import read_value

SAMPLES = Path(__file__).parents[2] / "configs" / "records"
BEARINGS = "fit {configs}/records/bearings.csv"
EXPORT = "fit {configs}/records/export.csv --as-of 2025-06-30 --status 'worn through=failed'"


def test_json_has_the_promised_keys_best_first(cli):
    """The parameters are those of scipy's `weibull_min.fit` with `floc=0`."""
    Path("r.csv").write_text("time\n58\n75\n36\n52\n63\n")
    data = cli("fit r.csv --format json").json
    assert [f["aicc"] for f in data["fits"]] == sorted(f["aicc"] for f in data["fits"])
    weibull = next(f for f in data["fits"] if f["distribution"] == "weibull")
    assert weibull["parameters"] == pytest.approx({"shape": 5.191785, "scale": 61.859046})
    assert weibull["mean_life"] == pytest.approx(61.859046 * math.gamma(1 + 1 / 5.191785))
    assert weibull["bounds"]["shape"][0] < 5.19 < weibull["bounds"]["shape"][1]
    assert {"part", "log_likelihood", "bounds_method", "b10", "b10_bounds"} < set(weibull)
    assert (data["parts"][0]["failures"], data["parts"][0]["wear"]) == (5, "wears_out")
    assert "only 5 failures" in data["warnings"][0]


def test_the_table_says_how_the_file_was_read(cli):
    run = cli(EXPORT + " --time-unit months")
    seals = [line for line in (SAMPLES / "export.csv").read_text().split("\n") if "seal" in line]
    running = sum(line.endswith(("Preventive", "In service")) for line in seals)
    assert f"Pump seal: {len(seals) - running} failures and {running} suspensions" in run.prose
    for words in ("ages in months", "event from 'Removal Reason'", "asset from 'Position'"):
        assert words in run.prose
    assert "The part wears out" in run.prose
    assert max(map(len, run.out.split("\n"))) <= 80


def test_each_part_has_its_own_fits(cli):
    rows = list(csv.DictReader(io.StringIO(cli(EXPORT + " --format csv").out)))
    assert [row["part"] for row in rows] == ["Pump seal"] * 5 + ["Drive belt"] * 5
    only = cli(EXPORT + " --part 'drive belt' --distribution weibull --format json").json["fits"]
    assert [(f["part"], f["distribution"]) for f in only] == [("Drive belt", "weibull")]


def test_a_part_without_an_estimate_does_not_stop_the_others(cli):
    Path("r.csv").write_text("part,time,event\na,5,0\nb,3,1\nb,9,1\nb,4,1\n")
    run = cli("fit r.csv --plot fit.svg")
    assert (run.code, run.out.count("lifetime: {")) == (0, 1)
    assert "a: no finite estimate: there are no failures" in run.err


def test_one_late_failure_suggests_a_shape(cli):
    Path("r.csv").write_text("time,event\n10,0\n20,0\n30,1\n")
    for options, code in (("", 0), ("--distribution weibull", 2)):
        run = cli(f"fit r.csv {options}")
        assert run.code == code
        assert "no finite estimate for Weibull" in run.err
        assert "--shape" in run.err
    [found] = cli("fit r.csv --shape 2 --format json").json["fits"]
    assert found["parameters"]["scale"] == pytest.approx(math.sqrt(1400))


@pytest.mark.parametrize("name", FAMILIES)
def test_the_printed_line_loads_in_a_config(cli, name):
    [line] = [x for x in cli(f"{BEARINGS} --distribution {name}").out.split("\n") if "{" in x]
    spec = LifetimeSpec.model_validate(read_value(line.removeprefix("lifetime:"), "line"))
    expected = fit(SAMPLES / "bearings.csv", distribution=name).fits[0]
    assert resolve(spec).life.mean == pytest.approx(expected.mean_life, rel=1e-5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--shape 0", "--shape: must be"),
        ("--shape nan", "--shape: must be"),
        ("--shape 2 --distribution gamma", "--shape: fixes a Weibull shape"),
        ("--distribution wiebull", "did you mean 'weibull'"),
        ("--confidence 95", "--confidence: must be at most"),
        ("--as-of 03/04/2024", "--as-of: must be a date written as"),
        ("--column Hours", "--column: write it as time=Hours"),
        ("--column tme=Hours", "--column: 'tme' is not known"),
        ("--column time=Hour", "did you mean 'Hours'"),
        ("--status F=failed --status F=suspended", "given twice"),
        ("--status F=maybe", "--status: 'maybe' is not known"),
        ("--part seal", "no column names the part"),
        ("--time-unit km", "cannot be converted to km"),
    ],
)
def test_bad_options(cli, options, message):
    run = cli(f"{BEARINGS} {options}")
    assert (run.code, run.out) == (2, "")
    assert message in run.err


def test_the_records_are_never_overwritten(cli):
    shutil.copy(SAMPLES / "bearings.csv", "r.csv")
    assert cli("fit r.csv -o r.csv").code == 2
    assert Path("r.csv").read_bytes() == (SAMPLES / "bearings.csv").read_bytes()


def test_the_plot_keeps_names_as_text_and_its_bytes(cli):
    name = "<script>$x^$"
    Path("r.csv").write_text("part,Hours\n" + "".join(f"{name},{t}\n" for t in (3, 5, 8, 9, 12)))
    first, second = (cli(f"fit r.csv --distribution weibull --plot {n}.svg") for n in "ab")
    assert (first.out, Path("a.svg").read_bytes()) == (second.out, Path("b.svg").read_bytes())
    texts = " ".join(ElementTree.parse("a.svg").getroot().itertext())
    for words in (f"{name}: Weibull fit to 5 failures", "Age (hours", "95% bounds", "Kaplan-Meier"):
        assert words in texts


def test_a_plot_without_failures(cli):
    Path("r.csv").write_text("time,event\n30,0\n40,0\n")
    assert cli("fit r.csv --shape 2 --plot fit.png").code == 0
    assert Path("fit.png").read_bytes().startswith(b"\x89PNG")


def test_the_samples_are_what_their_generator_writes(tmp_path):
    runpy.run_path(shutil.copy(SAMPLES / "generate.py", tmp_path), run_name="__main__")
    shipped = {path.name: path.read_text() for path in SAMPLES.glob("*.csv")}
    assert shipped == {path.name: path.read_text() for path in tmp_path.glob("*.csv")}
    assert all(text.startswith("Generated sample") for text in shipped.values())


@pytest.mark.parametrize(
    ("size", "sigma", "pasted"), [(12, 1.0, "weibull"), (400, 1.0, "lognormal")]
)
def test_the_line_to_paste_is_the_weibull_unless_another_is_clearly_better(
    cli, tmp_path, size, sigma, pasted
):
    ages = stats.lognorm(sigma, scale=100).ppf((np.arange(size) + 0.5) / size)
    (tmp_path / "a.csv").write_text("time,event\n" + "".join(f"{age:.3f},1\n" for age in ages))
    (part,) = cli("fit a.csv --format json").json["parts"]
    assert part["to_plan_with"] == pasted and part["chosen"] != "weibull"
    assert f"lifetime: {{distribution: {pasted}" in cli("fit a.csv").out
