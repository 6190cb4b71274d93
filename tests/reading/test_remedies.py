"""Every question can be answered as it says, all come at once, and every view has the account."""

import html
import re
from pathlib import Path

import openpyxl
import pytest

from tests.reading.facts import DUE, ISSUES, ITEM, LISTED, LIVES, LOG, USE, question, write

# A case is "words of the question | more options | OLD>NEW", and its table on the next line.
# OLD>NEW fills in a remedy, and OLD> says that the remedy is for another kind of file.
# <wrong|right> in a table is the correction that the question asks for.
OF_HISTORIES = """
different figures
    Part,Key figure,2024-01,2024-02,2024-03;Gasket,Quantity,9,9,9;Gasket,Value,65,65,65
may not have left the store
    Date,Part,Quantity,Status;{day},Gasket,10,{Posted/Cancelled/Pending}
may not have left the store
    Date,Part,Quantity,Status;{day},Gasket,10,{Posted/"Cancelled, by user"/Pending}
is not used, but holds
    Date,Part,Quantity,Cancelled;{day},Gasket,10,{//X}
is issued from
    Date,Part,Quantity,Plant;{day},Gasket,10,{"Leeds, North"/O'Hara Works}
is issued from | --set spares.order_cost=9 STORE
    Date,Part,Quantity,Store;{day},Gasket,10,{A/B}
not the unit of this part's first row
    Date,Part,Quantity,BUn;{day},Gasket,10,{EA/<BOX|PC>}
but listed in | --set spares.order_cost=9 STORE
    Date,Part,Quantity;{day},Gasket,10 <BOX|EA>
is not a quantity
    Date,Part,Quantity;{day},Gasket,10;2024-05-05,Gasket,<some|12>
give the period
    Period,Part,Quantity;2024-01,Gasket,1;2024-02,Gasket,1;<|2024-03>,Gasket,4
name the part
    Date,Part,Quantity;{day},Gasket,10;2024-05-05,<|Gasket>,3
is not a date
    Date,Part,Quantity;{day},Gasket,10;<soon|2024-06-30>,Gasket,3
have no dates
    Part,Week 1,Week 2,Week 3;Gasket,4,0,9
run to 13
    Part,2024-P11,2024-P12,2024-P13;Gasket,4,0,9
days apart | --period 10d
    Part,2024-01,2024-02,2024-03;Gasket,4,0,9
differ in length
    Period,Part,Quantity;2024-01,Gasket,1;2024-02,Gasket,1<;2024-Q1,Gasket,2|>
do not look like reversals
    Date,Part,Type,Qty;{day},Gasket,Issue,{-9/-9/-9/-9/-9/-9/-9/20/20/20}
receipts may be mixed in | | HEADER>Zq --movement a=issue --movement b=ignored
    Date,Part,Quantity,Zq;{day},Gasket,{-9,a/8,b}
no movement is called | --movement Z1=issue | HEADER>Zq
    Date,Part,Quantity,Zq;{day},Gasket,10,Z1
is not known
    Date,Part,Quantity,Movement type;{day},Gasket,10,{261/261/Z 1}
is not known
    Date,Part,Quantity,Movement type;{day},Gasket,10,{261/261/}
may hold kinds of movement
    Date,Part,Quantity,Zq;{day},Gasket,10,{261/101}
no movement is an issue | | --movement>--movement 551=issue
    Date,Part,Quantity,Movement type;{day},Gasket,10,551
no issue is left
    Date,Part,Quantity,Movement type;{day},Gasket,10,261;{day},Gasket,<10|1>,262
no movement lies within | --since 2025-12-01
    Date,Part,Quantity;{day},Gasket,10<|;2025-12-24,Gasket,5>
lies far from
    Date,Part,Quantity;{day},Gasket,10;<2002|2024>-05-05,Gasket,3
lies far from
    Date,Part,Quantity;{day},Gasket,10;<2052|2024>-05-05,Gasket,3
name what was not found | | date=HEADER>date=Zq | quantity=HEADER>quantity=Zr
    Zq,Part,Zr;{day},Gasket,10
name what was not found | | HEADER>Zq
    Date,Zq,Quantity;{day},Gasket,10
no other date settles it
    Date,Part,Quantity;03/04/2024,Gasket,1;05/06/2024,Gasket,2;07/08/2024,Gasket,3
no other cell settles it
    Date,Part,Quantity;{day},Gasket,{1.782/950}
two roles | --column date=Date --column quantity=Date
    Date,Part,Quantity;{day},Gasket,10
"""
OF_LISTS = """
is listed at
    Part,Plant,Price;Gasket,North 1,6.5;Gasket,South,7
do not add up
    Part,Price,Order cost;Gasket,6.5 EUR,25 <USD|EUR>
no column names the parts | --ignore Zq | HEADER>Zq
    Zq,Price,Order cost;Gasket,6.5,25
unknown header; | | KEY>units
    Part,Price,Zq'x no.;Gasket,6.5,2
unknown header; | | KEY=Zq>units=Zq | KEY=Zr>moq=Zr | ONE AT A TIME
    Part,Price,Zq,Zr;Gasket,6.5,2,3
unknown headers: | | KEY=HEADER>units=Zq --ignore '*'
    Part,Price,Zq,Zr,Zs,Zt;Gasket,6.5,2,3,4,5
pass over one
    Part,Price,Holding cost per year,Holding rate;Gasket,6.5,2,20%/year
cannot be converted
    Part,Price,Lead time (<kg/m|days>);Gasket,6.5,20
could each be the
    Part,Price,Unit cost;Gasket,6.5,7
several columns are headed
    Part,Price,<Price|Order cost>;Gasket,6.5,7
"""
OF_INSTALLED = """
how old the parts are | | HEADER>Zq
    Position,Zq;A{n},{day}
how old the parts are | | HEADER>Zq
    Position,Last tested,Zq;A{n},{day},{day}
no column names the positions | | HEADER>Zq
    Zq,Installed;A{n},{day}
may not be in service
    Position,Installed,Status;A{n},{day},{Running/Removed/Out of service}
is not used, but holds
    Position,Age,Active;A{n},5,{yes/no}
is not a count
    Position,Age,Count;A,5,<1.5|2>
is empty
    Position,Installed;A,2025-01-01;B,<|2025-02-02>
name the position
    Position,Age;A,5;<|B>,6
is already in row
    Position,Age;A,5;<a|B>,6
is after today | | --today>--today 2026-03-01
    Position,Installed;A,<2026|2025>-02-02
a part cannot be
    Position,Installed,Age (h);A,2025-12-06,6540
rated for
    Position,Installed,Service life;A,2025-12-06,500;B,2025-12-01,700
is an unknown part | --set name=Seal
    Position,Part,Age;A,Seal,5;B,Belt,6
"""
OF_LIVES = """
is not an age
    Time;{age};<old|2.5>
is negative
    Time;{age};<-5|5>
not a count of units
    Time,Count;{age},1;50,<1.5|2>
cannot be converted to | --time-unit day | --age-unit>--age-unit hour
    Age (km);{age}
a failure at age 0
    Time;{age};<0|5>
a failure at age 0
    Lower,Upper;{age},1000;0,<0|5>
no status; fill it in
    Time,Status;{age},{failed/running};50,<|failed>
is below the lower age
    Lower,Upper;{age},{age};50,<40|60>
needs an upper age
    Lower,Upper,Status;{age},{age},failed;50,<|60>,failed
has no upper age
    Lower,Upper,Status;{age},{age},failed;50,<60|>,running
the row has no age
    Lower,Upper,Count;{age},{age},1;<|50>,,1
after the unit's last age
    Time,Entry;{age},0;50,<60|40>
no part is named
    Time,Part;{age},Seal;50,<|Seal>
more than were inspected
    Time,Failed,Inspected;100,1,9;200,4,9;300,<12|7>,9
needs a column of failures | --column suspensions=Zq | HEADER>Zr
    Time,Zq,Zr;{age},2,3
how many were inspected
    Time,Number failed,Count;100,1,9;200,4,9;300,7,9
counts side by side
    Lower,Upper,Failures<,Suspensions|>;0,100,3<,1|>;100,200,5<,2|>;200,300,4<,0|>
before the installation
    Installed,Removed;2023-01-01,{day};2024-05-05,<2023|2025>-05-05
but not when | --as-of 2025-06-30
    Installed,Removed,Reason;2023-01-01,{day},failed;2024-05-05,<|2025-05-05>,failed
is after --as-of | --as-of 2025-06-30 | --as-of 2025-06-30>--as-of 2025-12-31
    Installed,Removed;2023-01-01,{day};2024-05-05,2025-<08|05>-05
no removal date
    Installed,Removed;2023-01-01,{day};2024-05-05,
start and end of jobs | --as-of 2025-06-30
    Asset,Start date,End date;{asset},{day} 08:00,{day} 1{1/4/7/9}:00
is when each part came out | --as-of 2025-06-30
    Asset,Installed,Date;{asset},2023-01-01,{day}
from different columns
    Hours,Installed,Removed;{age},2023-01-01,{day}
name only time | --column time=Hours --column installed=Installed
    Hours,Installed,Removed;{age},2023-01-01,{day}
but none for | | upper=HEADER>upper=Zq | time=HEADER>time=Zq
    Lower,Zq;{age},{age}
no column of ages | --as-of 2025-06-30 | time=HEADER>time=Zq | asset=HEADER> | date=HEADER>
    Zq,Zr;{age},x{n}
could each be the
    Age,Life;{age},1{age}
is not known
    Time,Status;{age},{failed/running/worn out}
is not known
    Time,Censored;{age},{0/0/1}
may say which units failed | | --status 1>--column event=Zq --status 1
    Time,Zq;{age},{1/0}
needs a column of statuses | --status x=failed | HEADER>Zq
    Time,Zq;{age},x
needs a column of failure modes | --by-mode | HEADER>Zq
    Time,Zq;{age},{wear/leak}
needs dates | --since 2023-01-01 | HEADER>Zq
    Time,Zq;{age},50
goes with a log | --failures g.csv --column time=Hours --as-of 2025-06-30 | HEADER>Zq
    Asset,Hours,Zq;{asset},{age},{day}
needs one column of ages | --ages cumulative | HEADER>Upper
    Lower,Upper;{age},9{age}
needs each asset's failures | --repaired | HEADER>Zq
    Zq,Installed,Removed;A,2020-01-01,2021-03-01;A,2021-03-01,2021-09-09;B,2020-02-02,2022-01-01
runs on through the repairs | --repaired
    Unit,Hours;{asset},{age}
seems to run on | | --repaired>--ages cumulative --repaired
    Unit,Hours,Event;{asset},{run},failed;P0,9000,end;P1,9100,end;P2,9200,end
whose they are | --ages cumulative
    Hours,Zq;{age},{a/b/b/b/b/b/b/b/b/b/b/b/b/b/b/b/b/b/b/b/b/b/b/b}
a stretch of its own | --ages cumulative
    Unit,Hours,Entry;{asset},{run},5
a failure at age 0 | --ages cumulative
    Unit,Hours;{asset},{run};P0,<0|5>
too many for one asset | --ages cumulative
    Unit,Hours,Count;{asset},{run},1;P0,50,<5000|1>
on each asset
    Asset,Date,Hours;{asset},{day},{run}
assets repeat with dates | | --column date=Date>--column date=Date --as-of last
    Asset,Date,Hours;{asset},{day},{2/3/1/4/2}
need the date of the export
    Asset,Date,Order type;{asset},{day},{kind}
"""
OF_LOGS = """
no column names the asset | | asset=HEADER>asset=Zq | time=HEADER>time=Zr
    Zq,Date,Zr;{asset},{day},{age}
a log needs dates | --failures g.csv | HEADER>Zq
    Asset,Zq;{asset},{day}
the failures need the log's | --failures g.csv
    Asset,Date<,Odometer|>;{asset},{day}<,{run}|>
one tag at several sites | --failures g.csv
    Asset,Date,Plant;{asset},{day},{A/<B|A>}
their own machine
    Asset,Date,Depot;{asset},{day},{A/B}
no asset is named
    Asset,Date;{asset},{day};<|P0>,2024-05-05
no meter reading
    Asset,Date,Odometer;{asset},{day},{run};P0,2025-06-29,<|7500>
runs backwards
    Asset,Date,Odometer;{asset},{day},{run};P0,2025-06-29,<750|7500>
jumps from
    Asset,Date,Odometer;{asset},{day},{run};P0,2025-06-29,<75000|7500>
not known to be in | --time-unit day | --age-unit>--age-unit hour
    Asset,Date,Meter;{asset},{day},{run}
lies far from
    Asset,Date;{asset},{day};P0,<2002|2024>-05-05
lies far from | --as-of last
    Asset,Date;{asset},{day:2003-%m-%d};P0,<2023|2004>-01-05
is not known | | HEADER>Zq
    Asset,Date,Order type,Zq;{asset},{day},{Corrective/Preventive/Corrective/ZM03},{kind}
is not known
    Asset,Date,Order type,Order status;{asset},{day},{kind},{Closed/Closed/Closed/Closed/Zq 1}
is not known
    Asset,Date,Movement type;{asset},{day},{261/261/261/261/Z1}
were not carried out
    Asset,Date,Order type,Zq;{asset},{day},{kind},{Closed/Closed/Closed/Closed/Cancelled}
no column names the part
    Asset,Date,Description;{asset},{day},{Renew seal/Renew belt}
no row is left that replaces
    Asset,Date,Order type;{asset},{day},<Inspection|Corrective>
no row is left to fit
    Time,Count;{age},<0|1>
"""
LISTED_WITH_TERMS = f"{LISTED} --set spares.order_cost=25 --set spares.lead_time=28"
COMMANDS = (USE, LISTED_WITH_TERMS, DUE, LIVES, LOG)
TEXTS = (OF_HISTORIES, OF_LISTS, OF_INSTALLED, OF_LIVES, OF_LOGS)
CASES = [
    pytest.param(command, head, text, id=f"{command.split()[0]}: {head.split('|')[0].strip()}")
    for command, block in zip(COMMANDS, TEXTS, strict=True)
    for head, text in re.findall(r"(.+)\n    (.+)", block)
]
VALUE = r"""(?:"[^"]*"|'[^']*'|[^\s"']+?(?=[,;.]?(?:\s|$)|\)))"""
SETTING = (
    rf"--(?:(?:column|status|movement|where|ignore) (?=\S*[=~\"']|Z){VALUE}"
    rf"|(?:as-of|since) (?=\d|Y|last){VALUE}|(?:date-order|decimal|ages|period) {VALUE}"
    r"(?<!needs)(?<!which)|[a-z-]+)"
)


def remedies(message, fills):
    """The settings that a message offers, filled in. Those that it only mentions have no value."""
    for found in re.finditer(rf"(leave out )?({SETTING}(?: {SETTING})*)", message):
        remedy = found[0]
        for old, new in fills:
            if not found[1] and old in remedy and (" " in old or "--" not in old or old == remedy):
                remedy = remedy.replace(old, new) if new else ""
        if " " in remedy or remedy == "--skip-invalid":
            yield remedy.replace("YYYY-MM-DD", "2025-06-30")


@pytest.mark.parametrize(("command", "head", "text"), CASES)
def test_every_remedy_settles_its_question(run, command, head, text):
    words, options, *fills = (cell.strip() for cell in f"{head}|".split("|"))
    if "STORE" in options:
        write("Part,Store,UOM,Price,Lead time;Gasket,A,EA,6.5,28", "list.csv")
    write("Asset,Date;P0,2024-03-03;P1,2024-08-08;P2,2024-11-11", "g.csv")
    command = f"{command} {options.removesuffix('STORE')}"
    asked = question(run(command, re.sub(r"<(.*?)\|.*?>", r"\1", text)))
    assert words in asked
    message = next(line for line in asked.splitlines() if words in line)
    for remedy in remedies(message, [fill.split(">") for fill in fills if ">" in fill]):
        if f" {remedy} " in f"{command} " and "leave out" not in remedy:
            continue  # the message quotes the command
        assert not re.search("HEADER|KEY", remedy)
        dropped = remedy.removeprefix("leave out ")
        again = f"{command} {remedy}"
        after = run(re.sub(rf"{dropped} \S+", "", command) if dropped != remedy else again)
        assert message not in after.err, remedy
        assert after.code == 0 or "ONE AT A TIME" in fills, f"{remedy}: {after.err}"
    if "<" in text:
        assert run(command, re.sub(r"<.*?\|(.*?)>", r"\1", text)).json


@pytest.mark.parametrize(
    ("command", "text"),
    [
        (USE, 'Date,Part,Qty,Status;{day},Gasket,10,{Posted/"Cancelled, late"/Pending}'),
        (DUE, 'Position,Age,Status;A{n},5,{Running/"Removed, worn"/Spare}'),
    ],
)
def test_a_filter_that_is_offered_drops_all_the_rows_in_doubt(run, command, text):
    condition = next(remedies(question(run(command, text)), []))
    assert run(f"{command} {condition}").json["readings"][-1]["accounted"]["used"] == 8


HISTORY = (
    "Date,Part,Quantity,BUn,Plant,Movement type,Status;"
    "{day},Gasket,10,{EA/EA/BOX},{A/B},{261/261/261/261/Z1},{Posted/Cancelled};"
    "2002-05-05,Gasket,10,EA,A,261,Posted;2024-05-05,Gasket,some,EA,A,261,Posted"
)
IN_HISTORY = ["BOX", "Plant=", "Z1", "Status!=", "2002-05-05", "'some'"]
LIST = "Part,Plant,Price,Order cost,Lead time,Zq;Gasket,A,6 EUR,9 USD,28,1;Gasket,B,7,9,28,2"
IN_LIST = ["Zq", "USD", "is listed at"]
ORDERS = (
    "Asset,Date,Order type,Order status,Description;"
    "{asset},{day:03/%m/%Y},{ZM01/ZM02},{Closed/Closed/Zq},{Renew seal/Renew belt}"
)
INSTALLED = (
    "Position,Installed,Status,Count,Usage;"
    "A,03/04/2025,Removed,1,1.782;B,05/06/2025,Running,0,950;B,05/07/2025,Running,1,950"
)


@pytest.mark.parametrize(
    ("command", "text", "doubts"),
    [
        (LIVES, ORDERS, ["ZM01", "'Zq'", "--date-order", "--as-of", "Description"]),
        (
            LIVES,
            "Time,Status,Count;{1.782/950},{worn/failed},1;-4,failed,x",
            ["worn", "--decimal", "-4", "'x'"],
        ),
        (USE, HISTORY, IN_HISTORY),
        (LISTED, LIST, IN_LIST),
        (DUE, INSTALLED, ["--date-order", "Removed", "not a count", "already in row", "--decimal"]),
        (USE.replace("list.csv", "g.csv"), HISTORY, [*IN_LIST, "BOX", "Z1", "Status!=", "2002-"]),
    ],
    ids=["log", "lives", "history", "list", "installed", "list and history"],
)
def test_all_questions_come_in_one_message(run, command, text, doubts):
    write(LIST, "g.csv")
    asked = question(run(command, text))
    assert [doubt for doubt in doubts if doubt not in asked] == []


@pytest.mark.parametrize("view", ["txt", "json", "html", "xlsx", "terminal"])
@pytest.mark.parametrize(
    "command", ["catalog list.csv --config part.yaml", "schedule part.yaml --parts list.csv"]
)
def test_every_view_has_the_account_of_every_file(run, cli, command, view):
    Path("part.yaml").write_text(
        Path("defaults.yaml").read_text() + "installed: g.csv\n" * ("sch" in command)
    )
    costs = "Preventive cost,Corrective cost,Records,lifetime.as_of,Units"
    rows = "Gasket,6.5,28,25,,,,,,x;Seal,9,28,25,100,900,log.csv,2025-06-30,24,y"
    write(f"{ITEM},{costs},Zlist;{rows}", "list.csv")
    write(ISSUES.replace("Quantity", "Quantity,Zhistory") + ",x{n}")
    write("Asset,Date,Order type,Part,Zlog;{asset},{day},{kind},Seal,x{n}", "log.csv")
    write("Position,Part,Installed,Zinstalled;A{n},Seal,2025-05-01,x", "g.csv")
    output = "" if view == "terminal" else f"-o out.{view}"
    found = cli(f"{command} --history f.csv --ignore Zlist {output}")
    assert found.code == 0, found.err
    if view == "xlsx":
        shown = str([list(sheet.values) for sheet in openpyxl.load_workbook("out.xlsx")])
    else:
        shown = html.unescape(Path(f"out.{view}").read_text("utf-8")) if output else found.prose
    unused = ["Zlist", "Zhistory", "Zlog", *["Zinstalled"] * ("schedule" in command)]
    assert [header for header in unused if header not in shown] == []
