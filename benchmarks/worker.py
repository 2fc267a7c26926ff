"""One measured run: `python -m benchmarks.worker ENGINE INPUT GAP LIMIT` prints it as JSON."""

import json
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

from scxl.inputs.reading import read
from scxl.network.network import Network
from scxl.network.scenario import apply_scenario


def with_scxl(network: Network, gap: float, limit: float) -> dict[str, Any]:
    from scxl.planning.replanner import plan_network
    from scxl.storage.saving import save_plan

    result = plan_network(network, gap=gap, time_limit=limit)
    with TemporaryDirectory() as folder:
        seconds = dict(save_plan(Path(folder) / "plan.xlsx", network, result).seconds)
    return {"profit": result.profit, "bound": result.bound, "seconds": seconds}


def with_baseline(network: Network, gap: float, limit: float) -> dict[str, Any]:
    from benchmarks.baseline import plan_as_printed

    return vars(plan_as_printed(network, gap, limit))


def peak_megabytes() -> float | None:
    """Linux only: elsewhere a child's figure is missing, or includes its parent's."""
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return int(found[1]) / 1024 if found else None


def main(engine: str, source: str, gap: str, limit: str) -> None:
    began = perf_counter()
    reading = read(source)
    reading_took = perf_counter() - began
    if reading.network is None:
        sys.exit("\n".join(map(str, reading.problems)))
    plan = {"scxl": with_scxl, "baseline": with_baseline}[engine]
    run = plan(reading.network, float(gap), float(limit))
    run["seconds"]["read"] = reading_took
    run["floor"] = apply_scenario(reading.network).order_value / 10
    print(json.dumps({**run, "megabytes": peak_megabytes()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
