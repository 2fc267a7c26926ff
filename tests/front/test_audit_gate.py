"""A plan that fails its audit reaches nobody, on any road."""

import pytest

import scxl
from tests.front.helpers import messages, rows

pytestmark = pytest.mark.usefixtures("faulty_solver")


def test_plan_withholds_it(tiny, tmp_path, command):
    answer = command("plan", tiny, "--out", tmp_path / "out")
    assert (answer["status"], answer["code"], answer["profit"]) == ("no_plan", 4, None)
    assert "fails its audit" in messages(answer)
    assert (
        rows(tmp_path / "out" / "Shipments.csv") == rows(tmp_path / "out" / "OrderPlan.csv") == []
    )


STUDIES = {
    "compare": scxl.compare,
    "sweep": lambda source: scxl.sweep(source, "Flood:value=4:8:2", workers=1),
    "stress": lambda source: scxl.stress(source, workers=1),
    "promise": lambda source: scxl.promise(
        source, customer="Łódź [/b]", material="00123", quantity=1
    ),
    "roll": lambda source: scxl.roll(source, 1),
}


@pytest.mark.parametrize("name", STUDIES)
def test_each_study_withholds_it(tiny, name):
    study = STUDIES[name](tiny)
    assert study.status == "no_plan"
    assert all(table["profit"].isna().all() for table in study.tables.values() if "profit" in table)
    said = [*map(str, study.problems), *(t.to_csv() for t in study.tables.values())]
    assert "fails its audit" in " ".join(said)


@pytest.mark.parametrize(("name", "sound"), [("stress", 2), ("promise", 1)])
def test_a_study_withholds_it_after_a_sound_start(tiny, name, sound, faulty_solver):
    faulty_solver.sound_solves = sound
    answer = next(iter(STUDIES[name](tiny).tables.values()))
    assert "no_plan" in set(answer["status"])
    assert answer[answer["status"] == "no_plan"]["profit"].isna().all()
