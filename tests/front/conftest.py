import json

import pytest

from scxl.cli.app import run

TINY = {
    "Settings": "setting,value\nperiods,4\nstart,2027-01-04\nlate_penalty,1\ncurrency,€\n",
    "Nodes": "node,type\nMine,supplier\nŁódź [/b],customer\n",
    "Arcs": "from,to,material,lead_time,cost\nMine,Łódź [/b],00123,1,1\n",
    "Supply": "supplier,material,cost,capacity\nMine,00123,2,10\n",
    "Orders": "order,customer,material,quantity,due,price\nNA,Łódź [/b],00123,10,2,8\n",
    "Disruptions": "name,what,end,change,value,scenario\nFlood,Supply.capacity,1,set,4,Flood\n",
}
"""Earns 10 × (8 − 2 − 1) = 50; in Flood, 6 units are a period late and it earns 44."""


@pytest.fixture
def tiny(tmp_path):
    folder = tmp_path / "tiny"
    folder.mkdir()
    for name, text in TINY.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


@pytest.fixture
def command(capfd):
    """Runs a command with --json, and returns its one object with the exit code added."""

    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    def call(*arguments):
        code = run([*map(str, arguments), "--json"])
        return {"code": code, **json.loads(capfd.readouterr().out, parse_constant=refuse)}

    return call
