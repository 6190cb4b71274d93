"""What `parts` states, and one item's config."""

import math

import pytest
import yaml
from scipy import integrate, stats

import maintplan
from maintplan.plant.practice import MONTHS
from tests.plant.sites import config_of, findings, refusal, stock, strategies

ITEM = "400002"
WEIBULL = {"distribution": "weibull", "shape": 3, "scale": 40}
STATED = {
    "interval": {"interval": "7 months"},
    "never": {"interval": "never"},
    "lifetime": {"lifetime": WEIBULL},
    "shape": {"lifetime": {"shape": 4}},
    "limits": {"lifetime": WEIBULL, "limits": {"reliability": {"min": 0.99}}},
    "limits on records": {"limits": {"reliability": {"min": 0.9}}},
    "goals": {"lifetime": WEIBULL, "goals": {"reliability": 0.995}},
    "goals on records": {"goals": {"reliability": 0.95}},
    "score": {
        "lifetime": WEIBULL,
        "weights": {"cost_rate": 1, "reliability": 5, "availability": 1, "remaining_life": 1},
    },
    "discounting": {"lifetime": WEIBULL, "discount_rate": "30%"},
    "usage": {"lifetime": WEIBULL | {"scale": 9000}, "time_unit": "hour", "usage": "8 h/day"},
    "budget": {"lifetime": WEIBULL, "spares": {"budget": 5000, "unit_price": 500, "per_job": 1}},
    "shutdowns": {"shutdowns": {"first": "2026-04-06", "every": "13 weeks"}},
    "block": {"lifetime": WEIBULL, "policy": "block"},
    "parallel": {"lifetime": WEIBULL, "policy": "parallel"},
    "cap": {"spares": {"max_stock": 4}},
    "horizon": {"lifetime": WEIBULL, "horizon": "3 months"},
    "today": {"current_interval": "10 months"},
}


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    return config_of(tmp_path_factory.mktemp("plant"))


def with_parts(folder, parts):
    config = config_of(folder)
    config.write_text(config.read_text() + yaml.safe_dump({"parts": parts}))
    return config


def planned(config, stated):
    return maintplan.plan(config, overrides={f"parts.{ITEM}": stated})


def solved(config, strategy, folder):
    name = strategy.item + (f"/{strategy.criticality}" if strategy.criticality else "")
    (folder / "part.yaml").write_text(maintplan.part_config(name, config))
    return maintplan.solve(folder / "part.yaml")


def test_solve_gives_each_items_interval_and_reason(config, tmp_path):
    some = maintplan.plan(config).strategies[::3]
    assert {each.changed for each in some} == {True, False}
    for each in some:
        found = solved(config, each, tmp_path)
        assert (found.plan.interval, found.reason) == (each.interval, each.reason)
        assert found.saving == pytest.approx(each.saving, abs=1e-6)


@pytest.mark.parametrize("name", STATED)
def test_solve_gives_the_same_interval_whatever_is_stated(tmp_path, name):
    config = with_parts(tmp_path, {ITEM: STATED[name]})
    plan = maintplan.plan(config)
    first = strategies(plan, ITEM)[0]
    hours_a_month = 8 * 365 / 12 if name == "usage" else 1
    assert first.planned
    assert stock(plan, ITEM).demand_source == "lifetime"
    wanted = first.interval and pytest.approx(first.interval * hours_a_month)
    assert solved(config, first, tmp_path).plan.interval == wanted


def cost(each, interval):
    life = stats.weibull_min(3, scale=40)
    t = interval or math.inf
    cycle = each.costs.preventive * life.sf(t) + each.costs.corrective * life.cdf(t)
    stops = (each.downtime.preventive * life.sf(t) + each.downtime.corrective * life.cdf(t)) / 730
    return 12 * len(each.assets) * cycle / (integrate.quad(life.sf, 0, min(t, 400))[0] + stops)


@pytest.mark.parametrize("name", ["lifetime", "horizon"])
def test_a_stated_lifetime_gives_its_cheapest_interval_and_a_years_saving(config, name):
    for each in strategies(planned(config, STATED[name]), ITEM):
        assert each.lifetime.items() >= WEIBULL.items()
        assert cost(each, each.interval) <= 1.03 * min(cost(each, t) for t in (*MONTHS, None))
        assert each.saving == pytest.approx(
            cost(each, each.current_interval) - cost(each, each.interval)
        )


def test_a_limit_and_a_goal_win_over_cost(config):
    for name, least in (("limits", 0.99), ("goals", 0.995)):
        longest = max(t for t in MONTHS if math.exp(-((t / 40) ** 3)) >= least)
        found = strategies(planned(config, STATED[name]), ITEM)
        assert {each.interval for each in found} == {longest}
        assert found[-1].saving == pytest.approx(
            cost(found[-1], found[-1].current_interval) - cost(found[-1], longest)
        )


def test_a_budget_holds_for_all_of_an_items_positions(config):
    [each] = strategies(planned(config, STATED["budget"]), ITEM)
    life = stats.weibull_min(3, scale=40)
    assert 500 * 12 * len(each.assets) / integrate.quad(life.sf, 0, each.interval or 400)[0] <= 5000


def test_discounting_does_not_shorten_an_interval(config):
    plain, discounted = (
        strategies(planned(config, STATED[n]), ITEM) for n in ("lifetime", "discounting")
    )
    assert all(
        (a.interval or 1e9) <= (b.interval or 1e9) for a, b in zip(plain, discounted, strict=True)
    )
    assert plain[0].cost > discounted[0].cost


def test_a_fixed_interval_sets_the_stock_too(config):
    often, never = (
        planned(config, {"lifetime": WEIBULL | {"scale": 8}, "interval": t, "hours": 5})
        for t in (1, "never")
    )
    assert {(each.interval, each.hours) for each in strategies(often, ITEM)} == {(1, 5)}
    assert {each.interval for each in strategies(never, ITEM)} == {None}
    assert stock(often, ITEM).min < stock(never, ITEM).min


def test_stated_costs_and_downtime_win(config):
    usual = strategies(maintplan.plan(config), ITEM)[0]
    found = strategies(
        planned(config, {"costs": {"preventive": 7}, "downtime": {"corrective": "100 h"}}), ITEM
    )[0]
    assert found.costs.preventive == 7
    rate = {"A": 400, "B": 100}[found.criticality]
    assert found.costs.corrective - usual.costs.corrective == pytest.approx(
        rate * (100 - usual.downtime.corrective)
    )


def test_limits_that_nothing_meets_keep_todays_and_stop_nothing(config):
    found = planned(config, {"limits": {"cost_rate": {"max": 0.01}}})
    assert all(s.interval == s.current_interval and not s.planned for s in strategies(found, ITEM))
    assert findings(found)["not_planned"].items == (ITEM,)


def test_a_missed_goal_is_a_finding(config):
    assert (
        "cost rate"
        in findings(planned(config, {"goals": {"cost_rate": 0.01}}))["goal_missed"].message
    )


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"40002": {"hours": 1}}, "parts.40002: is no item of the files; did you mean"),
        ({ITEM: {"intervall": 3}}, f"parts.{ITEM}.intervall: unknown key"),
        ({ITEM: {"interval": "soon"}}, f"parts.{ITEM}.interval: must be a number"),
        (
            {ITEM: {"spares": {"pack_size": 0}}},
            f"parts.{ITEM}.spares.pack_size: must be at least 1",
        ),
        ({ITEM: {"time_unit": "hour", "usage": "8 h/day"}}, "needs a lifetime of the part's own"),
        ({ITEM: {"interval": 24, "policy": "run_to_failure"}}, "contradicts running to failure"),
        (
            {ITEM: {"lifetime": {"since": "2022-01-01"}}},
            "lifetime.since: does not apply to a plant's",
        ),
        ({ITEM: {"spares": 3}}, f"parts.{ITEM}.spares: must be a mapping"),
        ({"600000": {"interval": 3}}, "parts.600000.interval: does not apply"),
    ],
)
def test_a_fault_in_parts_names_its_line(tmp_path, parts, words):
    message = refusal(with_parts(tmp_path, parts))
    assert words in message
    assert message.startswith(f"{tmp_path}/plant.yaml:1")


def test_a_fault_in_the_plants_own_keys_is_told_once(config):
    assert refusal(config, **{"spares.order_cost": None}).count("spares.order_cost: missing") == 1
    assert "such as 400/h" in refusal(config, lost_production=400)


def test_the_command_prints_a_config_for_rank_and_report(cli, config):
    assert cli(f"plan {config} --part {ITEM} -o part.yaml").code == 0
    assert [cli(line).code for line in ("rank part.yaml", "report part.yaml -o part.html")] == [
        0,
        0,
    ]
    assert "planned from its issues" in cli(f"plan {config} --part 600000").err
    assert "did you mean" in cli(f"plan {config} --part 40000").err
    assert (
        "put there what --set changes"
        in cli(f"plan {config} --part {ITEM} --set today=2024-01-01").err
    )


def test_a_config_follows_its_plants_exports(tmp_path):
    config = config_of(tmp_path)
    first = maintplan.plan(config).strategies[0]
    before = solved(config, first, tmp_path).estimate.failures
    with (
        (tmp_path / "workorder.csv").open("a") as orders,
        (tmp_path / "matusetrans.csv").open("a") as moved,
    ):
        orders.write(f"9,CM,x,{first.assets[0]},2025-12-25,CLOSE,1,1,9000\n")
        moved.write(f"{first.item},1000,ISSUE,2025-12-25,-1,EA,9\n")
    assert maintplan.solve(tmp_path / "part.yaml").estimate.failures == before + 1


def test_keys_that_bear_on_nothing_are_a_finding(config):
    found = maintplan.plan(
        config, overrides={"crew": "25 h/week", f"parts.{ITEM}.today": "2026-01-01"}
    )
    assert findings(found)["unused_keys"].message.endswith("So today under parts bears on nothing.")


def test_mending_a_part_for_ever_is_no_baseline_for_a_saving(config):
    stated = {
        "lifetime": WEIBULL | {"shape": 1.3},
        "policy": "minimal_repair",
        "current_interval": None,
    }
    assert {
        each.saving
        for each in strategies(planned(config, stated), ITEM)
        if not each.current_interval
    } == {0}


def test_a_what_if_that_leaves_the_lifetime_goes_into_the_config(config):
    text = maintplan.part_config(ITEM, config, overrides={f"parts.{ITEM}.costs.corrective": 77_000})
    assert yaml.safe_load(text)["costs"]["corrective"] == 77_000


def test_the_name_of_the_plants_config_does_not_change_its_plan(config):
    other = config.with_name("plant.conf")
    other.write_text(config.read_text())
    assert maintplan.plan(other).strategies == maintplan.plan(config).strategies
