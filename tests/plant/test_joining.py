"""From orders, issues and a bill of materials to positions and jobs."""

import datetime

import pytest

import maintplan
from tests.plant.sites import findings, refusal, stock, strategies, written

ITEMS = "Item,Price,Lead_time,Min,Max seal,100,14,1,2 belt,30,14,1,2 rag,500,14,1,2"
BOM = "Asset,Item,Qty A,seal,1 A,belt,2 B,seal,1"
HEAD = "Order,Order_type,Asset,Date 1,I,A,2020-01-01 2,I,B,2024-12-31"
MOVED = "Item,Date,Qty,Order rag,2020-01-01,1, rag,2022-01-01,1, rag,2024-12-31,1,"


def plan(folder, orders, moved, config="", **more):
    files = {
        "orders": f"{HEAD} {orders}",
        "movements": f"{MOVED} {moved}",
        "items": ITEMS,
        "bom": BOM,
    }
    return maintplan.plan(written(folder, config, **files | more))


def counts(found):
    return {each.item: (each.failures, each.planned_jobs) for each in found.strategies}


def test_the_costliest_line_that_is_a_position_failed(tmp_path):
    moved = "belt,2022-05-01,2,7 seal,2022-05-01,1,7 rag,2022-05-01,1,7"
    assert counts(plan(tmp_path, "7,F,A,2022-05-01", moved)) == {"seal": (1, 0), "belt": (0, 0)}


def test_a_line_costs_its_pieces_times_its_price(tmp_path):
    moved = "belt,2022-05-01,4,7 seal,2022-05-01,1,7"
    assert counts(plan(tmp_path, "7,F,A,2022-05-01", moved)) == {"seal": (0, 0), "belt": (1, 0)}


def test_on_a_planned_order_each_position_has_a_job(tmp_path):
    moved = "belt,2022-05-01,2,7 seal,2022-05-01,1,7"
    assert counts(plan(tmp_path, "7,P,A,2022-05-01", moved)) == {"seal": (0, 1), "belt": (0, 1)}


def test_a_part_that_came_back_was_not_fitted(tmp_path):
    moved = "belt,2022-05-01,2,7 seal,2022-05-01,1,7 seal,2022-05-03,1,8 seal,2022-08-09,-1,7"
    found = plan(tmp_path, "7,F,A,2022-05-01 8,F,B,2022-05-03", moved + " rag,2023-01-01,30,")
    assert counts(found) == {"seal": (1, 0), "belt": (1, 0)}
    assert stock(found, "seal").issued == 1


def test_the_named_item_failed_though_another_cost_more(tmp_path):
    head = "Order,Order_type,Asset,Date,Item 1,I,A,2020-01-01, 2,I,B,2024-12-31,"
    files = {"orders": f"{head} 7,F,A,2022-05-01,belt", "items": ITEMS, "bom": BOM}
    moved = f"{MOVED} belt,2022-05-01,2,7 seal,2022-05-01,1,7"
    assert counts(maintplan.plan(written(tmp_path, movements=moved, **files))) == {
        "seal": (0, 0),
        "belt": (1, 0),
    }


def test_an_order_with_no_position_renews_nothing_and_is_counted(tmp_path):
    found = plan(
        tmp_path, "7,F,A,2022-05-01 8,F,B,2022-06-01", "seal,2022-05-01,1,7 belt,2022-06-01,2,8"
    )
    assert counts(found) == {"seal": (1, 0), "belt": (0, 0)}
    assert found.reading["orders"].accounted["renews_nothing"] == 1
    assert findings(found)["no_part"].message.startswith("1 of the 2 breakdown orders")


def test_without_a_bill_an_item_counts_where_it_leads_an_order(tmp_path):
    moved = "seal,2022-05-01,1,7 belt,2022-05-01,2,7 belt,2022-06-01,3,8"
    found = plan(tmp_path, "7,F,A,2022-05-01 8,F,B,2022-06-01", moved, bom="")
    assert {s.item: (s.assets, s.pieces) for s in found.strategies} == {
        "seal": (("A",), 1),
        "belt": (("B",), 3),
    }


def test_pieces_are_the_bills_unless_jobs_take_few_of_them(tmp_path):
    orders = " ".join(f"{n},F,A,202{n - 6}-05-01" for n in (7, 8, 9))
    moved = " ".join(f"belt,202{n - 6}-05-01,3,{n}" for n in (7, 8, 9))
    for in_bill, pieces in ((4, 4), (40, 3)):
        found = plan(tmp_path, orders, moved, bom=f"Asset,Item,Qty A,belt,{in_bill}")
        assert strategies(found, "belt")[0].pieces == pieces
        assert ("partly_renewed" in findings(found)) == (in_bill == 40)


def test_names_are_spelt_as_in_their_own_lists(tmp_path):
    found = plan(
        tmp_path,
        "0007,F,a,2022-05-01",
        "000042,2022-05-01,1,7.0",
        items=f"{ITEMS} 042,9,7,0,1",
        bom="Asset,Item a,42",
        assets="Asset,Criticality A,X B,Y",
    )
    assert [(s.item, s.assets, s.criticality, s.failures) for s in found.strategies] == [
        ("042", ("A",), "X", 1)
    ]


def test_the_watch_covers_only_the_days_for_which_parts_are_known(tmp_path):
    files = {"orders": f"{HEAD} 6,F,A,2020-05-01 7,F,A,2023-05-01", "items": ITEMS, "bom": BOM}
    moved = "Item,Date,Qty,Order rag,2022-03-01,1, seal,2023-05-01,1,7 rag,2024-12-31,1,"
    found = maintplan.plan(written(tmp_path, movements=moved, **files))
    assert found.since == datetime.date(2022, 3, 1)
    assert found.reading["orders"].accounted["before_first"] == 1


def test_rows_after_today_are_left_out(tmp_path):
    moved = "seal,2022-05-01,1,7 seal,2024-05-01,1,8"
    found = plan(tmp_path, "7,F,A,2022-05-01 8,F,A,2024-05-01", moved, "today: 2023-12-31")
    assert (found.today, counts(found)["seal"], stock(found, "seal").issued) == (
        datetime.date(2023, 12, 31),
        (1, 0),
        1,
    )
    assert found.end == datetime.date(2024, 3, 31)


def test_an_asset_out_of_service_holds_no_position(tmp_path):
    assets = "Asset,Status A,Operating B,Decommissioned"
    found = plan(
        tmp_path,
        "7,F,A,2022-05-01 8,F,B,2022-06-01",
        "seal,2022-05-01,1,7 seal,2022-06-01,1,8",
        assets=assets,
    )
    assert [(s.assets, s.failures) for s in strategies(found, "seal")] == [(("A",), 1)]
    assert "not_joined" not in findings(found)


def test_a_done_order_with_no_finish_takes_its_next_date(tmp_path):
    orders = (
        "Order,Order_type,Asset,Actual_finish,Basic_start_date,System_status,Item "
        "1,F,A,2020-01-01,2020-01-01,TECO,seal 2,F,A,,2022-01-01,TECO,seal "
        "3,F,A,,2023-01-01,CRTD,seal 4,F,A,2024-01-01,2024-01-01,TECO,seal"
    )
    found = maintplan.plan(written(tmp_path, orders=orders))
    assert counts(found) == {"seal": (3, 0)}
    assert "1 order dated by 'Basic start date'" in found.reading["orders"].notes


def test_an_order_of_several_rows_costs_once(tmp_path):
    rows = (f"{n},F,A,202{n}-01-01,{item},1000,4" for n in range(5) for item in ("seal", "belt"))
    orders = "Order,Order_type,Asset,Date,Item,Cost,Downtime " + " ".join(rows)
    found = maintplan.plan(written(tmp_path, "lost_production: 100/h", orders=orders, items=ITEMS))
    [seal] = found.strategies
    assert (seal.item, seal.failures) == ("seal", 5)
    assert seal.costs.corrective == pytest.approx(1400, rel=0.03)


def test_a_new_order_type_is_asked_about(tmp_path):
    config = written(
        tmp_path, orders="Order_type,Asset,Date,Item F,A,2020-01-01,x Z1,A,2021-01-01,x"
    )
    assert "'Z1' (1 row) is not known" in (message := refusal(config))
    assert "`files.orders.types: {Z1: failed}`" in message
    assert (
        maintplan.plan(config, overrides={"files.orders.types.Z1": "failed"}).strategies[0].failures
        == 2
    )


def test_an_order_on_several_assets_is_a_job_on_each(tmp_path):
    head = "Order,Order_type,Asset,Date,Cost 1,I,A,2020-01-01,0 2,I,B,2024-12-31,0"
    orders = f"{head} 7,P,A,2022-05-01,600 7,P,B,2022-05-01,600"
    files = {
        "orders": orders,
        "movements": f"{MOVED} seal,2022-05-01,2,7",
        "items": ITEMS,
        "bom": BOM,
    }
    [seal] = strategies(maintplan.plan(written(tmp_path, **files)), "seal")
    assert (seal.planned_jobs, seal.pieces) == (2, 1)
    assert seal.costs.preventive == pytest.approx(300, rel=0.1)


@pytest.mark.parametrize(
    ("only", "wanted"), [("belt", {"belt": (0, 0)}), ("seal", {"seal": (1, 0)})]
)
def test_an_item_that_a_condition_leaves_out_keeps_its_failures(tmp_path, only, wanted):
    plan(tmp_path, "7,F,A,2022-05-01", "belt,2022-05-01,2,7 seal,2022-05-01,1,7")
    found = maintplan.plan(tmp_path, overrides={"files.items.where": f"Item={only}"})
    assert counts(found) == wanted
    assert "not_joined" not in findings(found)


def test_an_item_that_the_bill_has_plainly_left_out_is_a_position(tmp_path):
    def with_failures(n):
        orders = " ".join(f"{10 + k},F,B,202{k}-05-01" for k in range(n))
        moved = " ".join(f"belt,202{k}-05-01,2,{10 + k}" for k in range(n))
        return plan(tmp_path, f"7,F,A,2022-06-01 {orders}", f"seal,2022-06-01,1,7 {moved}")

    assert counts(with_failures(5))["belt"] == (5, 0)
    assert counts(few := with_failures(4))["belt"] == (0, 0)
    assert "If they renewed 'belt', add that" in findings(few)["no_part"].message


def test_orders_with_no_asset_are_a_finding(tmp_path):
    found = plan(tmp_path, "7,F,A,2022-05-01 8,F,,2022-06-01", "seal,2022-05-01,1,7")
    assert findings(found)["no_asset"].message.startswith("1 row of failures")


def test_with_no_list_items_are_not_spelt_as_in_padded_movements(tmp_path):
    found = plan(
        tmp_path, "7,F,A,2022-05-01", "000042,2022-05-01,1,7", items="", bom="Asset,Item A,42"
    )
    assert counts(found) == {"42": (1, 0)}


def test_a_column_of_codes_is_the_orders_number_only_if_they_differ(tmp_path):
    for code, failures in (("7", {"seal": (1, 0), "belt": (0, 0)}), ("1", {})):
        orders = (
            f"Code,Order_type,Asset,Date 1,I,A,2020-01-01 1,I,B,2024-12-31 {code},F,A,2022-05-01"
        )
        files = {"orders": orders, "movements": f"{MOVED} seal,2022-05-01,1,{code}"}
        assert counts(maintplan.plan(written(tmp_path, items=ITEMS, bom=BOM, **files))) == failures
