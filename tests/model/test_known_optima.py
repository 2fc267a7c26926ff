import csv

import pytest

from scxl.planning.replanner import plan_network
from tests.model.worked import solved
from tests.support import CASES, case

_ROWS = list(csv.DictReader((CASES / "expected.csv").read_text("utf-8").splitlines()))
BEST = {row["case"]: float(row["best_profit"]) for row in _ROWS}
BOUND = {row["case"]: float(row["upper_bound"]) for row in _ROWS}


@pytest.mark.parametrize("name", [name for name in BEST if BEST[name] == BOUND[name]])
def test_a_known_optimum(name):
    result = solved(case(name))
    assert result.status == "optimal"
    assert result.profit == pytest.approx(BEST[name], rel=1e-6)
    assert result.bound == pytest.approx(BEST[name], rel=1e-6)


def test_silicone_is_within_the_default_gap():
    result = plan_network(case("silicone"), explain=False)
    assert result.status == "optimal"
    assert 0.999 * BEST["silicone"] <= result.profit <= BOUND["silicone"]
    assert result.bound >= BEST["silicone"]
    assert result.gap == pytest.approx((result.bound - result.profit) / result.profit)
