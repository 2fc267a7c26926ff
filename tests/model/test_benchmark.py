"""The benchmark compares like with like."""

import pytest

from benchmarks.baseline import plan_as_printed
from benchmarks.networks import COMBINATIONS, Extensions, Shape, generate
from scxl.schema.tables import TABLES
from tests.model.worked import solved
from tests.support import case


@pytest.mark.parametrize(
    "extensions",
    [Extensions(True, False, "windowed", True, True), Extensions(False, True, "simple")],
    ids=str,
)
def test_the_printed_model_has_the_same_optimum(extensions):
    network = generate(Shape(periods=4, extensions=extensions), seed=1)
    printed = plan_as_printed(network, gap=0, time_limit=60)
    assert solved(network).profit == pytest.approx(printed.profit, rel=1e-6)


def test_a_generated_network_has_the_size_of_its_case():
    generated, shared = generate("silicone-all", seed=1), case("silicone-all")
    assert [len(generated.rows_of(t)) for t in TABLES] == [len(shared.rows_of(t)) for t in TABLES]


def test_the_seed_and_the_extensions_settle_the_network():
    networks = [generate(Shape(periods=5, extensions=e), seed=1) for e in COMBINATIONS]
    assert len(set(networks)) == 48
    assert networks[0] == generate(Shape(periods=5), seed=1) != generate(Shape(periods=5), seed=2)
