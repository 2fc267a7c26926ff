"""`python -m scxl.workbook.macros` rebuilds planner.xlsm and templates/ in the current folder."""

from pathlib import Path

from scxl import examples
from scxl.studies.baseline import plan_with_baseline
from scxl.workbook.files import input_workbook
from scxl.workbook.macros import planner_workbook
from scxl.workbook.output.files import write_file

PLANNER = "planner.xlsm"
EXAMPLE = "silicone"


def templates() -> dict[str, bytes]:
    built = {
        f"templates/{name}.xlsx": input_workbook(examples.load(name)) for name in examples.NAMES
    }
    return {"templates/blank.xlsx": input_workbook(None), **built}


def main() -> None:
    if not Path("scxl", "workbook", "macros").is_dir():
        raise SystemExit("Run this from the top of the project. For a new planner, use 'scxl new'.")
    network = examples.load(EXAMPLE)
    result, baseline = plan_with_baseline(network)
    if result.status != "optimal" or baseline is None:
        raise SystemExit(f"The example {EXAMPLE} was not solved ({result.status}).")
    for name, data in {PLANNER: planner_workbook(network, result, baseline), **templates()}.items():
        write_file(Path(name), data)
        print(f"Built {name}")


if __name__ == "__main__":
    main()
