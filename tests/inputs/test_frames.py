"""DataFrames in, and a Network out to cells and back."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from scxl.inputs.reading import read
from scxl.inputs.writing import to_cells
from tests.inputs.forms import changed, clean, folder, network_of, only, put, tables, with_settings
from tests.support import CASES


def frames(given=None):
    return {name: pd.DataFrame(r[1:], columns=r[0]) for name, r in (given or tables()).items()}


def rewritten(network, **options):
    return {name: pd.DataFrame(rows) for name, rows in to_cells(network, **options).items()}


def test_pandas_and_numpy_values_are_cells():
    given = frames()
    given["Settings"] = {"Periods": np.int64(40), "start": np.datetime64("2027-03-01"), "gap": None}
    given["Nodes"] = given["Nodes"].astype("category").set_index("node")
    given["Arcs"] = given["Arcs"].convert_dtypes().set_index(["from", "to"])
    given["Arcs"]["lead_time"] = pd.to_timedelta([2, 1, 1], unit="D")
    given["Orders"] = given["Orders"].set_index("order", drop=False)
    given["Orders"]["due"] = pd.to_datetime(["2027-03-04", "2027-03-25"], utc=True)
    given["Disruptions"]["ramp_in"] = pd.NaT
    given["Supply"] = given["Supply"].to_dict("records")
    outcome = read(given)
    assert (outcome.network, outcome.problems) == (clean(), ())


def test_a_float32_keeps_its_digits_and_infinity_is_unlimited():
    given = frames()
    given["Supply"] = given["Supply"].assign(cost=np.float32(0.1), capacity=np.inf)
    supply = network_of(read(given)).supply[0]
    assert (supply.cost, supply.capacity) == (0.1, None)


def test_mistakes_in_frames_have_cells_too():
    assert only(read(frames(changed("Orders", 2, quantity=np.nan)))).startswith("Orders!D3")
    assert "Pass a DataFrame" in only(read(frames() | {"Nodes": "nodes.csv"}))


@pytest.mark.parametrize("case", ["silicone-all", "short-window", "tangle-1", "tangle-7"])
def test_a_case_reads_without_problems_and_reads_back_equal(case):
    outcome = read(CASES / case)
    assert outcome.problems == ()
    assert read(rewritten(outcome.network)).network == outcome.network


def test_dates_spans_and_own_columns_survive_rewriting():
    given = put(changed("Orders", due="4 Mar 2027", firm="y", Rep="Ann"), "Arcs", 1, lead_time="5h")
    network = network_of(with_settings(given, period="100 min"))
    cells = to_cells(network)
    assert cells["Orders"][0]["due"] == date(2027, 3, 4)
    assert (cells["Orders"][0]["Rep"], cells["Arcs"][0]["lead_time"]) == ("Ann", "5h")
    assert read(rewritten(network)).network == network


def test_the_old_decimal_mark_does_not_misread_a_rewritten_file(tmp_path):
    network = network_of(with_settings(changed("Supply", cost="1,125"), decimal_mark="comma"))
    files = {
        n: f.to_csv(index=False) for n, f in rewritten(network, as_text=True).items() if len(f)
    }
    unset = replace(network, settings=replace(network.settings, decimal_mark=None))
    assert read(folder(tmp_path, files)).network == unset
