"""The public API is a promise: a change to these names or signatures breaks users' programs."""

import dataclasses
import inspect
import re
from pathlib import Path

import pytest

import scxl
from scxl.schema.results_page import results_page
from tests.front.helpers import edit

DOCS = Path(__file__).parents[2] / "docs"
SHARED = "gap=None, time_limit=None, out=None, watcher=None"
SIGNATURES = {
    "plan": "(source, scenario=None, *, gap=None, time_limit=None, accepted=None, out=None, "
    "watcher=None)",
    "check": "(source)",
    "compare": f"(source, *, {SHARED})",
    "hedge": f"(source, *, service=None, confidence=None, {SHARED})",
    "sweep": "(source, vary, *, scenario=None, gap=None, time_limit=None, workers=None, "
    "scheduler=None, out=None, watcher=None)",
    "stress": "(source, *, length=None, scenario=None, gap=None, time_limit=None, workers=None, "
    "out=None, watcher=None, type=None, group=None)",
    "promise": "(source, *, customer, material, quantity, due=None, price=None, scenario=None, "
    f"{SHARED})",
    "roll": f"(source, periods, *, extend=0, results=None, scenario=None, {SHARED})",
}
FIELDS = {
    "Result": "status scenario tables profit bound gap problems seconds stopped saved",
    "Study": "kind status tables headline problems seconds stopped saved profit bound gap",
    "Problem": "severity table cell message",
    "Progress": "seconds profit gap done total task",
}


def test_the_public_names():
    assert sorted(scxl.__all__) == sorted([*SIGNATURES, *FIELDS])
    assert not hasattr(scxl, "load")


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_signatures(name):
    signature = inspect.signature(getattr(scxl, name))
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    assert str(inspect.Signature(bare)) == SIGNATURES[name]


@pytest.mark.parametrize("name", FIELDS)
def test_the_fields(name):
    assert [f.name for f in dataclasses.fields(getattr(scxl, name))] == FIELDS[name].split()


def test_the_example_in_the_docs_prints_what_it_says(capsys):
    page = (DOCS / "python.md").read_text(encoding="utf-8")
    code = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", code)


def test_the_results_page_is_current():
    remedy = "Run: python -m scxl.schema.results_page > docs/results.md"
    assert (DOCS / "results.md").read_text(encoding="utf-8") == results_page(), remedy


def test_nothing_is_written_without_out(tiny):
    assert scxl.plan(str(tiny)).saved is None
    assert list(tiny.parent.iterdir()) == [tiny]


STUDIES = {
    "compare": {},
    "sweep": {"vary": "Flood:value=4:10:2", "workers": 1},
    "stress": {"workers": 1},
    "promise": {"customer": "Łódź [/b]", "material": "00123", "quantity": 5, "price": 8},
}


@pytest.mark.parametrize("kind", STUDIES)
def test_a_study_is_saved_with_the_inputs_warnings_and_withdrawn_when_invalid(tiny, kind):
    edit(tiny / "Orders.csv", ",2,8\n", ",2,8\nLater,Łódź [/b],00123,1,9,8\n")
    out = tiny.with_name("out")
    study = getattr(scxl, kind)(tiny, out=out, **STUDIES[kind])
    assert (study.kind, study.status, study.saved) == (kind, "optimal", out)
    assert [(p.table, p.cell) for p in study.problems] == [("Orders", "E3")]
    assert {file.stem for file in out.glob("*.csv")} == set(study.tables)
    assert sorted(tiny.parent.iterdir()) == [out, tiny]
    answer = out / f"{next(iter(study.tables))}.csv"
    assert len(answer.read_bytes().splitlines()) > 1

    assert getattr(scxl, kind)(tiny, out=out, gap=-1, **STUDIES[kind]).status == "invalid"
    assert len(answer.read_bytes().splitlines()) == 1


@pytest.mark.parametrize("name", ["old", "old.xlsx"])
def test_a_roll_takes_the_followed_results_if_they_fit_the_input(tiny, name):
    results = scxl.plan(tiny, "Flood", out=tiny.with_name(name)).saved
    rolled = scxl.roll(tiny, 1, results=results, out=tiny.with_name("next"))
    assert list(rolled.tables["Pipeline"]["quantity"]) == [4]
    assert scxl.plan(rolled.saved).profit == pytest.approx(80 - 6 * 3 - 6)

    edit(tiny / "Disruptions.csv", "set,4", "set,3")
    refused = scxl.roll(tiny, 1, results=results, out=tiny.with_name("other"))
    assert (refused.status, refused.saved) == ("invalid", None)
    assert "not a plan of this input" in refused.problems[0].message
    assert not tiny.with_name("other").exists()
