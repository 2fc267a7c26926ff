"""Prints the benchmark as Markdown. With no suite named, it runs every one."""

import argparse
import os
import platform
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import planner, targets
from benchmarks.company import company, company_terms, silicone_commands
from benchmarks.dairy import dairy
from benchmarks.hedge import hedge
from benchmarks.joinery import joinery
from benchmarks.runs import Bench
from benchmarks.scaling import scaling
from benchmarks.sweep import sweep

SUITES = {
    "optima": targets.optima,
    "silicone": targets.silicone,
    "wide": targets.wide,
    "long": targets.long,
    "fixed": targets.fixed,
    "all": targets.everything,
    "combinations": targets.combinations,
    "dairy": dairy,
    "joinery": joinery,
    "command": targets.command,
    "sweep": sweep,
    "hedge": hedge,
    "scaling": scaling,
    "company": company,
    "release": silicone_commands,
    "terms": company_terms,
    "click": planner.click,
    "edit": planner.edit,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        "python -m benchmarks",
        description=__doc__,
        epilog="\n".join(["suites:", *(f"  {name:14}{s.__doc__}" for name, s in SUITES.items())]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("suites", nargs="*", metavar="suite")
    parser.add_argument("--seeds", type=int, help="how many generated networks follow each case")
    parser.add_argument("--quick", action="store_true", help="only check that the suites run")
    options = parser.parse_args()
    if unknown := [name for name in options.suites if name not in SUITES]:
        parser.error(f"no suite is named {unknown[0]}; choose from {', '.join(SUITES)}")
    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}, Pyomo {version('pyomo')}, HiGHS {version('highspy')}."
    )
    if options.quick:
        print("Limits and sizes are cut, so these figures say nothing of the targets.")
    for name in options.suites or SUITES:
        with TemporaryDirectory() as folder:
            SUITES[name](Bench(Path(folder), options.seeds, options.quick))


if __name__ == "__main__":
    main()
