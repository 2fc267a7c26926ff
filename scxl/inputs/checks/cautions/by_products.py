"""An output with nowhere to go stops its whole recipe."""

from collections import defaultdict
from collections.abc import Iterator

from scxl.common.problems import Problem
from scxl.inputs.checks.cautions.phrases import few, warn
from scxl.network.network import Network
from scxl.schema import rows


def by_product_cautions(network: Network) -> Iterator[Problem]:
    """Only where the material has no outlet anywhere, so that the warning is never wrong."""
    outlets = {
        *(order.material for order in network.orders),
        *(row.material for row in network.forecast),
        *(store.material for store in network.inventory),
        *(part.material for part in network.recipes if part.quantity < 0),
        *(row.material for row in network.materials if row.disposal_cost is not None),
    }
    outputs: dict[str, list[rows.Ingredient]] = defaultdict(list)
    for part in network.recipes:
        outputs[part.recipe] += [part] * (part.quantity > 0)
    found = []
    for recipe in dict.fromkeys(line.recipe for line in network.production):
        wanted = [part for part in outputs[recipe] if part.material in outlets]
        stuck = [part for part in outputs[recipe] if part.material not in outlets]
        if wanted and stuck:
            message = (
                f"{recipe} also makes {stuck[0].material}, which has nowhere to go: nothing "
                f"orders, uses or holds it. So {recipe} cannot run to make {wanted[0].material}. "
                f"Give {stuck[0].material} an Inventory row with an End penalty of 0, or a "
                f"Disposal cost in Materials, from format 2."
            )
            found.append(warn(network, stuck[0], "material", message))
    yield from few(found)
