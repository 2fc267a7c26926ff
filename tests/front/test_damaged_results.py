"""Earlier results that have been damaged are refused or kept, and never raise."""

import shutil
from functools import partial
from pathlib import Path

import pytest

import scxl
from scxl.storage.placing import place
from tests.inputs.forms import DAMAGED_XML, DAMAGED_ZIP, rezip

STORED = Path(__file__).parents[1] / "release1" / "stored"


def _rezipped(change, path, part):
    rezip(path, change, part)


DAMAGE = DAMAGED_ZIP | {name: partial(_rezipped, change) for name, change in DAMAGED_XML.items()}
pytestmark = pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)


@pytest.fixture
def results(tmp_path):
    return Path(shutil.copyfile(STORED / "results.xlsx", tmp_path / "results.xlsx"))


def test_a_file_that_cannot_show_it_is_ours_is_not_overwritten(tiny, results, damage):
    damage(results, "docProps/custom.xml")
    before = results.read_bytes()
    result = scxl.plan(tiny, out=results)
    assert result.status == "invalid" and results.read_bytes() == before
    assert "is not a results workbook" in result.problems[0].message


def test_results_that_cannot_show_they_are_unedited_are_copied_first(results, damage):
    damage(results, "docProps/app.xml")
    before = results.read_bytes()
    place(results, b"new", guard=lambda _: None)
    assert results.with_stem("results edited").read_bytes() == before
    assert results.read_bytes() == b"new"


def test_damaged_results_are_refused_as_the_accepted_plan(tiny, results, damage):
    damage(results, "xl/workbook.xml")
    result = scxl.plan(tiny, accepted=results)
    assert result.status == "invalid" and "is damaged" in result.problems[0].message
