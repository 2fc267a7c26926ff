"""A trial run in the Python that Excel will start: all that a click does, short of Excel."""

import os
import sys
from datetime import datetime
from importlib import import_module, metadata


def main() -> None:
    try:
        print(_try(), flush=True)
    except Exception as error:
        print(f"{type(error).__name__}: {error}", file=sys.stderr, flush=True)
        os._exit(1)
    os._exit(0)  # xlwings' exit hooks would call Excel, and on Windows end an idle one.


def _try() -> str:
    import xlwings as xw

    from scxl.common.version import __version__
    from scxl.network.network import Network
    from scxl.planning.replanner import plan_network
    from scxl.schema import rows
    from scxl.schema.settings import Settings
    from scxl.studies.registry import STUDIES
    from scxl.workbook.content import plan_blocks

    if f"xlwings=={xw.__version__}" not in (metadata.requires("scxl") or ()):
        raise ImportError(f"xlwings {xw.__version__} is not the version that scxl asks for")
    if sys.platform in ("win32", "darwin") and "excel" not in [e.name for e in xw.engines]:
        raise ImportError("xlwings cannot load pywin32 (Windows) or appscript (macOS)")
    for module in ("buttons", "actions", "functions"):
        import_module(f"scxl.excel.{module}")
    for study in STUDIES.values():
        study.load()
    network = Network(
        Settings(periods=1),
        nodes=(rows.Node(node="S", type="supplier"), rows.Node(node="C", type="customer")),
        arcs=(rows.Arc(origin="S", to="C", material="M", fixed_cost=1),),
        supply=(rows.Supply(supplier="S", material="M"),),
        orders=(rows.Order(customer="C", material="M", quantity=1, due=1, price=2),),
    )
    result = plan_network(network)
    if result.status != "optimal":
        raise RuntimeError(f"the solver failed on a trial plan ({result.status})")
    plan_blocks(network, result, result, made=datetime.now())
    return f"scxl {__version__} and xlwings {xw.__version__} load, and solve a trial plan"
