import os
import time
from pathlib import Path

from scxl.common.cells import Grid
from scxl.inputs.reading import read_grids
from scxl.inputs.writing import to_cells
from scxl.planning.replanner import plan_network
from tests.model.tangles import tangle
from tests.support import network

ENVIRONMENT = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[2])}


def shop(**changes):
    """A supplier, a plant that makes 10 a period, and six orders of 10."""
    tables = {
        "periods": 8,
        "late_penalty": 1,
        "cancel_penalty": 50,
        "end_penalty": 0,
        "supply": "S A cost=2",
        "recipes": "Make A -1; Make B 1",
        "production": "P Make capacity=10",
        "inventory": "P B holding_cost=0.1",
        "arcs": "S P A; P C B lead_time=1 mode=truck",
        "sales": "C B price=10",
        "orders": ";".join(f"C B 10 {due} order=O{due}" for due in range(2, 8)),
        "disruptions": "Production.capacity multiply 0.5 name=Fire start=2 end=4",
    }
    return network(**(tables | changes))


def exact(source, scenario=None):
    return plan_network(source, scenario, gap=0, explain=False)


def planned_tangles(seeds, make=tangle, **changes):
    """Those of the seeded networks that have a plan, each with its tables and that plan."""
    for seed in seeds:
        tables = make(seed) | changes
        result = exact(source := network(**tables))
        if result.has_plan:
            yield seed, tables, source, result


def reread(source):
    """The network as it comes back from its own cells."""
    grids = []
    for name, records in to_cells(source).items():
        if records:
            headers = list(dict.fromkeys(key for record in records for key in record))
            grids.append(Grid(name, [headers, *([r.get(h) for h in headers] for r in records)]))
        elif name == "Orders":
            grids.append(Grid(name, [["customer", "material", "quantity", "due"]]))
    reading = read_grids(grids)
    assert reading.network is not None, "\n".join(map(str, reading.problems))
    return reading.network


def rows(study, table):
    frame = study.tables[table]
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def error_of(study):
    assert study.status == "invalid"
    assert len(study.tables["Problems"]) == len(study.problems)
    return " ".join(problem.message for problem in study.problems if problem.severity == "error")


def eventually(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value
