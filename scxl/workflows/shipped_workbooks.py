"""`python -m scxl.workflows.shipped_workbooks` rebuilds planner.xlsm and templates/."""

from datetime import datetime
from pathlib import Path

from scxl import examples
from scxl.planning.baseline import plan_with_baseline
from scxl.storage.files import write_file
from scxl.studies.registry import STUDIES
from scxl.workbook.files import as_laid_out, input_workbook
from scxl.workbook.macros.build import build_planner

PLANNER = "planner.xlsm"
EXAMPLE = "silicone"


def templates() -> dict[str, bytes]:
    networks = {"blank": None} | {name: examples.load(name) for name in examples.NAMES}
    return {f"templates/{name}.xlsx": input_workbook(each) for name, each in networks.items()}


def planner() -> bytes:
    """The example with its plan, and with every study run as its form suggests."""
    network = as_laid_out(examples.load(EXAMPLE))
    result, baseline = plan_with_baseline(network)
    studies = [
        study.load()(network, **study.arguments_from(study.suggest(network)))
        for study in STUDIES.values()
    ]
    statuses = [outcome and outcome.status for outcome in (result, baseline, *studies)]
    if set(statuses) != {"optimal"}:
        raise SystemExit(f"The example {EXAMPLE} was not solved in full: {statuses}")
    made = datetime.now().replace(microsecond=0)
    return build_planner(network, result, baseline, made=made, studies=studies)


def main() -> None:
    if not Path("scxl", "workflows").is_dir():
        raise SystemExit("Run this from the top of the project. For a new planner, use 'scxl new'.")
    for name, data in {PLANNER: planner(), **templates()}.items():
        write_file(Path(name), data)
        print(f"Built {name}")


if __name__ == "__main__":
    main()
