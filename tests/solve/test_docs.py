from pathlib import Path

from pyomo.core import Constraint

from scxl.model.switches import SWITCHED
from tests.solve.test_search import solver_of
from tests.support import case


def test_the_model_page_names_every_constraint():
    page = (Path(__file__).parents[2] / "docs" / "model.md").read_text(encoding="utf-8")
    names = {
        rule.name for rule in solver_of(case("tangle-3")).model.pyomo.component_objects(Constraint)
    }
    names |= {f"{kind}_{rule}" for kind in SWITCHED for rule in ("switch", "minimum")}
    assert "balance" in names
    assert [name for name in sorted(names) if f"`{name}`" not in page] == []
