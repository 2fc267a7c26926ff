"""A saved plan reads back as the tables that were saved."""

import pandas as pd
import pytest

from scxl.common.problems import Refusal
from scxl.planning.replanner import plan_network
from scxl.results.changes import accepted_actions
from scxl.storage.result_tables import DECISIONS, read_result_tables
from scxl.workbook.files import results_workbook
from tests.inputs.forms import changed, folder, network_of, tables, with_settings


@pytest.fixture(scope="module")
def planned():
    given = with_settings(changed("Orders", order="00123"), late_penalty=0.1)
    network = network_of(given)
    return network, plan_network(network, explain=False)


def saved_as_csv(path, result, **dialect):
    files = {name: table.to_csv(index=False, **dialect) for name, table in result.tables.items()}
    return folder(path, files)


@pytest.mark.parametrize("form", ["workbook", "csv", "csv with decimal commas"])
def test_a_saved_plan_reads_back(tmp_path, planned, form):
    network, result = planned
    if form == "workbook":
        (path := tmp_path / "plan.xlsx").write_bytes(results_workbook(network, result, None))
    else:
        dialect = {} if form == "csv" else {"sep": ";", "decimal": ","}
        path = saved_as_csv(tmp_path, result, **dialect)
    found = read_result_tables(path)
    assert len(accepted_actions(found)) == len(accepted_actions(result.tables)) > 3
    assert found["Summary"].iloc[0].tolist() == ["status", "optimal"]
    for name in DECISIONS[1:]:
        expected = result.tables[name]
        pd.testing.assert_frame_equal(found[name], expected, check_dtype=False, atol=1e-9)


def test_anything_else_is_refused(tmp_path, planned):
    with pytest.raises(Refusal, match="does not hold the results"):
        read_result_tables(folder(tmp_path / "input", tables()))
    path = saved_as_csv(tmp_path / "plan", planned[1])
    (path / "Runs.csv").write_text("plant,recipe,period,quantity\nWorks,Refine,1,lots\n")
    with pytest.raises(Refusal, match="Runs!D2: 'lots' is not a number"):
        read_result_tables(path)
