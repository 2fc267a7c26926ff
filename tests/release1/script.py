"""A user's script, written against release 1, that uses its whole public API and command line.

Every later release must run it as it stands: `python script.py` exits with 0. A release may add
columns, tables, items and warnings, and may choose another of several equally good plans, so
nothing here depends on those.
"""

import json
import os
import re
import runpy
import sys
import tempfile
import threading
from contextlib import chdir
from datetime import date
from pathlib import Path
from unittest.mock import patch

import pandas as pd

import scxl

STORED = Path(__file__).resolve().parent / "stored"
INPUT = STORED / "input"
PLAN = {
    "Summary": "item value",
    "OrderPlan": "order customer material quantity due due_date status delivered completed "
    "completed_date periods_late reason penalty line",
    "Deliveries": "order customer material period date quantity line",
    "Shipments": "from to mode material period date arrives arrives_date quantity cost",
    "Runs": "plant recipe period date finishes finishes_date quantity cost",
    "Purchases": "supplier material period date quantity cost",
    "Stock": "node material period date quantity",
    "Bottlenecks": "limit worth best_period best_date first first_date last last_date periods "
    "disruption what node to mode item cell",
    "Changes": "action node to mode item order period date accepted planned change note",
    "Problems": "severity table cell message",
}
SUMMARY = (
    "status profit bound gap revenue purchases production setups freight fixed_costs holding "
    "late_penalties cancel_penalties end_penalties shortfall_penalties change_penalties orders "
    "on_time_orders late_orders cancelled_orders unfilled_orders on_time_share fill_rate "
    "late_quantity cancelled_quantity unfilled_quantity shipments warehouse_stock "
    "orders_left_out pipeline_left_out scenario currency"
)
COMPARE = {
    "Scenarios": "scenario status profit profit_change gap fill_rate note",
    "Compare": "item baseline current fog rush",
    "OrderDifferences": "order customer material quantity due due_date baseline current fog rush "
    "line",
    "ActionDifferences": "action node to mode item baseline current fog rush difference moved",
    "Problems": "severity table cell message",
}
SWEEP = {
    "Sweep": "status profit gap cancelled_orders late_quantity fill_rate shipments "
    "warehouse_stock late_orders unfilled_orders bound note",
    "Problems": "severity table cell message",
}
STRESS = {
    "Stress": "element profit_loss time_to_survive type status profit gap fill_rate late_orders "
    "cancelled_orders unfilled_orders note",
    "Outages": "name what node to mode item start end change value",
    "Problems": "severity table cell message",
}
PROMISE = {
    "Promise": "option period date periods_late profit_change pushed_back status profit gap note",
    "PushedBack": "order customer material quantity due due_date before after quantity_delayed "
    "line",
    "Problems": "severity table cell message",
}
INPUTS = {
    "Settings": "setting value",
    "Disruptions": "name what node to mode item start end change value ramp_in ramp_out scenario "
    "active",
    "Orders": "order customer material quantity due price late_penalty late_profile "
    "cancel_penalty firm scenario carried Note",
    "Nodes": "node type capacity Group",
    "Arcs": "from to mode material lead_time cost capacity holding_cost committed min_shipment "
    "fixed_cost",
    "Supply": "supplier material cost capacity committed min_purchase window window_capacity",
    "Inventory": "node material initial capacity holding_cost safety_stock keep_share "
    "shortfall_penalty end_target end_penalty",
    "Recipes": "recipe material quantity",
    "Production": "plant recipe cost capacity duration committed min_run setup_cost",
    "Sales": "customer material price late_penalty cancel_penalty late_profile capacity",
    "Pipeline": "node material quantity arrives",
    "LateProfiles": "profile periods_late factor",
    "Resources": "resource capacity min_use fixed_cost",
    "Usage": "resource table node to mode item amount",
}
ROLLED = {
    **INPUTS,
    "OpenWindows": "supplier material ends bought min_purchase window_capacity",
    "Accepted": "action node to mode item order period quantity",
}
PROFITS = {"baseline": 2177.34, "current": 2053.60, "fog": 2053.60, "rush": 2092.43}
PHASES = {"read", "build", "solve", "write"}
EXACT = {"gap": 0, "time_limit": 600}
EXACTLY = ("--gap", "0", "--time-limit", "600")


def mine(**order):
    """Earns 10 × (8 − 2) − 4 = 56, since 4 units are a period late; 50 in Flood."""
    line = {"customer": "Mill", "material": "Ore", "quantity": 10, "due": 2, "price": 8, **order}
    flood = {"name": "Flood", "what": "Supply.cost", "change": "add", "value": 0.6}
    return {
        "Settings": {"periods": 4, "late_penalty": 1},
        "Nodes": pd.DataFrame({"node": ["Mine", "Mill"], "type": ["supplier", "customer"]}),
        "Supply": pd.DataFrame([{"supplier": "Mine", "material": "Ore", "cost": 2, "capacity": 6}]),
        "Arcs": pd.DataFrame([{"from": "Mine", "to": "Mill", "material": "Ore", "lead_time": 1}]),
        "Orders": pd.DataFrame([line]),
        "Disruptions": pd.DataFrame([{**flood, "scenario": "Flood"}]),
    }


def mine_folder(name, **order):
    Path(name).mkdir()
    tables = mine(**order)
    tables["Settings"] = pd.DataFrame(tables["Settings"].items(), columns=["setting", "value"])
    for table, rows in tables.items():
        rows.to_csv(f"{name}/{table}.csv", index=False)
    return name


def same(found, expected):
    """Numbers to half a cent, in lists and dicts too. A dict may hold more than is expected."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            same(found[key], value)
    elif isinstance(expected, list):
        for one, other in zip(found, expected, strict=True):
            same(one, other)
    elif isinstance(expected, int | float) and not isinstance(expected, bool):
        assert abs(float(found) - expected) < 0.005, (found, expected)
    else:
        assert found == expected, (found, expected)


def has_columns(tables, expected):
    for name, columns in expected.items():
        assert isinstance(tables[name], pd.DataFrame), name
        missing = set(columns.split()) - set(tables[name].columns)
        assert not missing, (name, missing)


def saved(folder):
    files = Path(folder).glob("*.csv")
    return {file.stem: pd.read_csv(file, dtype=str, keep_default_na=False) for file in files}


def by(rows, key, column):
    return dict(zip(rows[key], rows[column], strict=True))


def errors(problems):
    return [problem for problem in problems if problem.severity == "error"]


def is_study(study, kind, columns, out):
    assert isinstance(study, scxl.Study)
    same([study.kind, study.status, study.stopped], [kind, "optimal", False])
    assert study.headline and isinstance(study.headline, str) and not errors(study.problems)
    assert study.saved == Path(out) and study.seconds["read"] >= 0 and study.seconds["write"] > 0
    has_columns(study.tables, columns)
    has_columns(saved(out), columns)


def never_stop(progress):
    assert isinstance(progress, scxl.Progress) and progress.seconds >= 0
    assert progress.task in str(progress)
    assert threading.current_thread() is threading.main_thread()


def api_plan():
    result = scxl.plan(source=INPUT, scenario="current", out="plan", watcher=never_stop, **EXACT)
    assert isinstance(result, scxl.Result) and not errors(result.problems)
    same([result.status, result.has_plan, result.stopped], ["optimal", True, False])
    same([result.profit, result.bound, result.gap], [2053.60, 2053.60, 0])
    same([result.scenario, result.saved], ["current", Path("plan")])
    assert set(result.seconds) >= PHASES
    has_columns(result.tables, PLAN)
    has_columns(saved("plan"), PLAN)
    figures, tables = result.figures, result.tables
    assert set(SUMMARY.split()) <= set(figures) == set(tables["Summary"]["item"])
    same(figures, {"status": "optimal", "profit": 2053.60, "revenue": 3460, "orders": 5})
    same(figures, {"scenario": "current", "currency": "EUR", "cancelled_orders": 0})
    ordered = {"00101": 15, "00102": 18, "00103": 30, "00104": 22, "00105": 25}
    same(by(tables["OrderPlan"], "order", "delivered"), ordered)
    same(tables["Deliveries"].groupby("order")["quantity"].sum(), ordered)
    firm = {"status": "on time", "due": 2, "due_date": pd.Timestamp(2027, 3, 2), "line": 1}
    same(tables["OrderPlan"].set_index("order").loc["00101"], firm)
    same(by(saved("plan")["OrderPlan"], "order", "due_date"), {"00101": "2027-03-02"})
    same(tables["Purchases"]["cost"].sum(), figures["purchases"])
    same(tables["Runs"]["cost"].sum(), figures["production"] + figures["setups"])
    same(len(tables["Shipments"]), figures["shipments"])
    assert set(tables["Stock"]["period"]) >= set(range(1, 11)) and tables["Changes"].empty
    assert "Production.capacity" in set(tables["Bottlenecks"]["what"])
    same(scxl.plan(str(STORED / "input.xlsx"), "rush", gap=0).profit, 2092.43)


def api_plan_from_frames():
    result = scxl.plan(mine())
    assert result.saved is None and not any(Path().iterdir())
    costs = "production setups freight fixed_costs holding cancel_penalties end_penalties"
    counts = "on_time_orders cancelled_orders unfilled_orders orders_left_out pipeline_left_out"
    rest = "shortfall_penalties change_penalties on_time_share cancelled_quantity unfilled_quantity"
    same(result.figures, dict.fromkeys(f"{costs} {counts} {rest} warehouse_stock".split(), 0))
    same(result.figures, {"profit": 56, "revenue": 80, "purchases": 20, "late_penalties": 4})
    same(result.figures, {"late_orders": 1, "late_quantity": 4, "fill_rate": 0.6, "shipments": 2})
    (line,) = result.tables["OrderPlan"].to_dict("records")
    same(line, {"status": "late", "completed": 3, "periods_late": 1, "penalty": 4})
    assert "Mine" in line["reason"]
    same(by(result.tables["Shipments"], "arrives", "quantity"), {2: 6, 3: 4})
    same(by(result.tables["Purchases"], "period", "cost"), {1: 12, 2: 8})
    same(by(result.tables["Bottlenecks"], "what", "worth"), {"Supply.capacity": 1})
    scxl.plan(mine(), out="earlier.xlsx")
    for accepted in (result, "earlier.xlsx", Path("earlier.xlsx")):
        changes = scxl.plan(mine(quantity=11), accepted=accepted).tables["Changes"]
        (bought,) = changes[changes["action"] == "buy"].to_dict("records")
        same(bought, {"node": "Mine", "period": 2, "accepted": 4, "planned": 5, "change": 1})


def api_without_a_plan():
    assert isinstance(scxl.check(source=INPUT), tuple) and not errors(scxl.check(INPUT))
    (problem,) = errors(scxl.check(mine(customer="Mil")))
    assert isinstance(problem, scxl.Problem) and "Mill" in problem.message
    same([problem.table, problem.cell], ["Orders", "A2"])
    assert "warning" in {problem.severity for problem in scxl.check(mine(price=1))}
    for status, tables in {"invalid": mine(customer="Mil"), "infeasible": mine(firm="yes")}.items():
        result = scxl.plan(tables)
        same([result.status, result.has_plan, result.figures["status"]], [status, False, status])
        same([result.profit, result.bound, result.gap], [None, None, None])
        assert errors(result.problems) and result.tables["OrderPlan"].empty
    same(scxl.compare(mine(customer="Mil")).status, "invalid")


def api_failure_to_save():
    with patch("os.fsync", side_effect=OSError(28, "No space left on device")):
        try:
            scxl.plan(mine(), out="full")
        except OSError:
            answer = command(1, "plan", mine_folder("mine"), "--out", "full")
            same(answer, {"status": "error", "out": None})
        else:
            raise AssertionError("a failure to save raised nothing")


def api_watcher():
    seen = []

    def stop(progress):
        seen.append(progress)
        return True

    study = scxl.sweep(INPUT, "Saw broken:value=0:1:50", workers=1, watcher=stop)
    assert study.stopped and len(study.tables["Sweep"]) < 50
    assert any(progress.total == 50 and 0 <= progress.done < 50 for progress in seen)
    for progress in seen:
        never_stop(progress)
        assert all(isinstance(n, float | None) for n in (progress.profit, progress.gap))


def api_compare():
    study = scxl.compare(source=INPUT, out="compare", watcher=never_stop, **EXACT)
    is_study(study, "compare", COMPARE, "compare")
    same(by(study.tables["Scenarios"], "scenario", "profit"), PROFITS)
    same(by(study.tables["Scenarios"], "scenario", "profit_change"), {"current": -123.74})
    same(study.tables["Compare"].set_index("item").loc["profit"], PROFITS)
    same(by(study.tables["OrderDifferences"], "order", "baseline"), {"RUSH": "not ordered"})


def api_sweep():
    shared = {"out": "sweep", "watcher": never_stop, **EXACT}
    axis = "Saw broken:value=0.25:1:2"
    study = scxl.sweep(source=INPUT, vary=axis, scenario="current", workers=1, **shared)
    is_study(study, "sweep", SWEEP, "sweep")
    same(by(study.tables["Sweep"], "Saw broken:value", "profit"), {0.25: 2053.60, 1: 2177.34})
    axes = ["Flood:value=0.5:2:3:log", "Flood:end=1:4:2"]
    rows = scxl.sweep(mine(), axes, gap=0, workers=2, scheduler=None).tables["Sweep"]
    rows = rows.sort_values(["Flood:end", "Flood:value"])
    same(rows["Flood:value"], [0.5, 1, 2] * 2)
    same(rows["profit"], [53, 50, 46, 51, 46, 36])


def api_stress():
    shared = {"out": "stress", "watcher": never_stop, **EXACT}
    study = scxl.stress(source=INPUT, length="2 days", scenario="current", workers=1, **shared)
    is_study(study, "stress", STRESS, "stress")
    rows = study.tables["Stress"].set_index("element")
    same(rows.loc["Works"], {"type": "plant", "profit_loss": 461.20, "time_to_survive": 0})
    same(rows.loc["Mill"], {"type": "supplier", "profit_loss": 0, "time_to_survive": 2})
    same(rows.loc["Depot"], {"type": "warehouse", "status": "infeasible"})
    same(rows.loc["Works to Depot by truck"], {"type": "route", "time_to_survive": 5})
    outage = {"what": "Supply.capacity", "start": 1, "end": 2, "change": "set", "value": 0}
    same(study.tables["Outages"].set_index("name").loc["Mill"], outage)


def api_promise():
    order = {"customer": "Web", "material": "Shelf", "quantity": 5, "price": 40}
    shared = {"scenario": "current", "out": "promise", "watcher": never_stop, **EXACT}
    study = scxl.promise(source=INPUT, due=date(2027, 3, 3), **order, **shared)
    is_study(study, "promise", PROMISE, "promise")
    rows = study.tables["Promise"].set_index("option")
    same(rows.loc["earliest"], {"period": 3, "periods_late": 0, "profit_change": 48.99})
    same(rows.loc["nobody waits"], {"pushed_back": 0, "status": "optimal"})
    study = scxl.promise(mine(), customer="Mill", material="Ore", quantity=3, due=2, price=9)
    same(by(study.tables["Promise"], "option", "period"), {"earliest": 2, "nobody waits": 4})
    same(study.tables["PushedBack"]["customer"], ["Mill"])


def api_roll():
    shared = {"scenario": "current", "out": "next", "watcher": never_stop, **EXACT}
    study = scxl.roll(source=INPUT, periods=3, extend=2, results=STORED / "results", **shared)
    is_study(study, "roll", ROLLED, "next")
    same(by(saved("next")["Settings"], "setting", "value"), {"periods": 9, "start": "2027-03-04"})
    same(scxl.plan(study.tables, gap=0).profit, 1887.30)
    for results in (None, scxl.plan(mine())):
        following = scxl.roll(mine(), "2 days", results=results).tables
        same(following["Orders"]["quantity"], [4])
        same(scxl.plan(following).figures["late_orders"], 1)


def printed(code, *arguments):
    """Runs `python -m scxl` in this process, and returns its standard output."""
    line = ["scxl", *map(str, arguments)]
    kept, ended = os.dup(1), None
    with tempfile.TemporaryFile() as file, patch("sys.argv", line), patch("os._exit", sys.exit):
        os.dup2(file.fileno(), 1)
        try:
            runpy.run_module("scxl", run_name="__main__")
        except SystemExit as end:
            ended = end.code
        finally:
            sys.stdout.flush()
            os.dup2(kept, 1)
            os.close(kept)
        file.seek(0)
        text = re.sub(r"\x1b\[[0-9;]*m", "", file.read().decode(errors="replace"))
    assert ended == code, (line, ended, text)
    return text


def command(code, *arguments):
    answer = json.loads(printed(code, *arguments, "--json"))
    assert {"status", "profit", "bound", "gap", "seconds", "problems", "out"} <= set(answer)
    assert set(answer["seconds"]) >= PHASES
    for problem in answer["problems"]:
        assert {"severity", "table", "cell", "message"} <= set(problem)
    return answer


def study_rows(columns, out, *arguments):
    answer = command(0, *arguments, *EXACTLY, "--out", out)
    same(answer, {"status": "optimal", "profit": None, "stopped": False, "out": out})
    assert answer["headline"]
    assert all(set(columns.split()) <= set(row) for row in answer["rows"])
    return pd.DataFrame(answer["rows"])


def command_help():
    shared = "--out --gap --time-limit --json"
    flags = {
        "new": "--example --from --json",
        "check": "--json",
        "plan": f"{shared} --scenario --accepted",
        "promise": f"{shared} --scenario --customer --material --quantity --due --price",
        "compare": shared,
        "sweep": f"{shared} --scenario --vary --workers --scheduler",
        "stress": f"{shared} --scenario --length --workers",
        "roll": f"{shared} --scenario --periods --extend --results",
        "install": "--help",
        "doctor": "--help",
    }
    assert set(flags) <= set(printed(0, "-h").split())
    for name, expected in flags.items():
        assert set(expected.split()) <= set(printed(0, name, "--help").split()), name
    same(printed(0, "--version").split(), ["scxl", scxl.__version__])


def command_new_and_check():
    same(command(0, "new", "blank.xlsx"), {"status": "ok", "out": "blank.xlsx"})
    same(command(2, "new", "blank.xlsx")["status"], "invalid")
    command(0, "new", "silicone", "--example", "silicone")
    same(command(0, "check", "silicone")["status"], "ok")
    command(0, "new", "starter.xlsm", "--example", "starter")
    same(command(0, "plan", "starter.xlsm"), {"profit": 520, "out": "starter-plan.xlsx"})
    command(0, "new", "copy", "--from", STORED / "input.xlsx")
    has_columns(saved("copy"), INPUTS)
    answer = command(2, "check", mine_folder("wrong", customer="Mil"))
    (problem,) = [problem for problem in answer["problems"] if problem["severity"] == "error"]
    same([answer["status"], problem["table"], problem["cell"]], ["invalid", "Orders", "A2"])


def command_plan():
    accepted = ("--accepted", STORED / "results.xlsx")
    answer = command(0, "plan", INPUT, "--scenario", "rush", "--out", "rush", *accepted, *EXACTLY)
    same(answer, {"status": "optimal", "profit": 2092.43, "bound": 2092.43, "gap": 0})
    same(answer, {"scenario": "rush", "stopped": False, "out": "rush"})
    assert "RUSH" in set(saved("rush")["Changes"]["order"])
    assert "56" in printed(0, "plan", mine_folder("mine")) and Path("mine-plan.xlsx").is_file()
    answer = command(3, "plan", mine_folder("firm", firm="yes"), "--out", "rush")
    same(answer, {"status": "infeasible", "profit": None, "bound": None, "gap": None})
    same(by(saved("rush")["Summary"], "item", "value")["status"], "infeasible")
    answer = command(4, "plan", INPUT, "--time-limit", "1e-9", "--out", "hurried")
    same(answer, {"status": "no_plan", "profit": None})
    for mistake in (["missing.xlsx"], ["mine", "--out", "mine"], ["mine", "--no-such-flag"]):
        same(command(2, "plan", *mistake)["status"], "invalid")


def command_studies():
    source, flood = mine_folder("mine"), ("--scenario", "Flood")
    rows = study_rows(COMPARE["Scenarios"], "compare.xlsx", "compare", source)
    same(by(rows, "scenario", "profit"), {"baseline": 56, "Flood": 50})
    axes = ("--vary", "Flood:value=1:2:2", "--vary", "Flood:end=4:4:1", "--workers", 1)
    rows = study_rows(SWEEP["Sweep"], "sweep.xlsx", "sweep", source, *axes, *flood)
    same(by(rows, "Flood:value", "profit"), {1: 46, 2: 36})
    outage = ("--length", 1, "--workers", 1)
    rows = study_rows(STRESS["Stress"], "stress.xlsx", "stress", source, *outage, *flood)
    same(by(rows, "element", "profit"), {"Mine": 40})
    order = ("--customer", "Mill", "--material", "Ore", "--quantity", 2, "--due", 4, "--price", 9)
    undated = PROMISE["Promise"].replace(" date ", " ")
    rows = study_rows(undated, "promise.xlsx", "promise", source, *order, *flood)
    same(by(rows, "option", "profit_change"), {"earliest": 12.8, "nobody waits": 12.8})
    lengths = ("--periods", "3 days", "--extend", 2, "--results", STORED / "results.xlsx")
    answer = command(
        0, "roll", INPUT, *lengths, "--scenario", "current", "--out", "next.xlsx", *EXACTLY
    )
    same(answer, {"status": "optimal", "stopped": False, "out": "next.xlsx"})
    assert answer["headline"]
    same(scxl.plan("next.xlsx", gap=0).profit, 1887.30)


def command_sweep_on_a_cluster():
    from distributed import LocalCluster

    source, axis = mine_folder("mine"), "Flood:value=1:2:2"
    small = {"n_workers": 1, "threads_per_worker": 1, "processes": False}
    local = {"protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**small, **local) as cluster:
        address = cluster.scheduler_address
        same(scxl.sweep(source, axis, scheduler=address).tables["Sweep"]["profit"], [46, 36])
        line = ("sweep", source, "--vary", axis, "--scheduler", address)
        same(study_rows(SWEEP["Sweep"], "sweep", *line)["profit"], [46, 36])


def command_install_and_doctor():
    if sys.platform != "linux":
        return  # Elsewhere `install` would change the user's own Excel.
    assert printed(0, "install")
    command(0, "new", "blank.xlsm")
    assert "ok" in printed(0, "doctor", "blank.xlsm")
    assert "FIX" in printed(1, "doctor", "missing.xlsm")


if __name__ == "__main__":
    for name, step in list(globals().items()):
        if name.startswith(("api_", "command_")):
            with tempfile.TemporaryDirectory() as folder, chdir(folder):
                step()
            print("passed:", name, flush=True)
    print("Every step passed.")
