"""The names by which the macros and the live writer find their way around the planner.

Each input, result and study table is an Excel table on a sheet of its own, and both bear the name
that the schema gives it.
"""

from dataclasses import dataclass

START = "Start"
DASHBOARD = "Dashboard"
SETTINGS = "Settings"
SCHEDULE = "Schedule"
PROBLEMS = "Problems"
ROLL = "Accept and roll"
STUDY_SHEETS = {
    "promise": "Promise an order",
    "compare": "Compare scenarios",
    "sweep": "Sweep a grid",
    "stress": "Stress test",
}
CHART_DATA = "scxl.charts"
STUDY_DATA = "scxl.studies"
LISTS = "scxl.lists"
"""These three are hidden."""

INPUT_HEADER_ROW = 5
"""Where an input table has its header, from 1; Disruptions has it lower, under its examples."""

SCENARIO = "scxl_scenario"
"""The value cell of the scenario in Settings: the one place where the choice is kept."""
SCENARIO_PICKER = "scxl_scenario_picker"
"""The drop-down on the Dashboard. It holds PICKER_FORMULA, which a macro puts back after it has
passed a choice on to SCENARIO."""
PICKER_FORMULA = f'=IF({SCENARIO}="","current",{SCENARIO})'
SCENARIO_LIST = "scxl_list_scenario"
"""One column with every scenario that the inputs name."""

INPUTS_NOW = "scxl_inputs_now"
"""A formula that gives a whole number, which changes whenever an input does."""
INPUTS_PLANNED = "scxl_inputs_planned"
"""What INPUTS_NOW was when the inputs of the plan on show were read. While the two differ, the
results say that they are out of date."""

PROMISE_FORM = {
    name: f"scxl_promise_{name}" for name in ("customer", "material", "quantity", "due", "price")
}
"""One cell each, by the argument of `promise_order`."""
SWEEP_FORM = tuple(
    {
        part: f"scxl_sweep{axis}_{part}"
        for part in ("name", "column", "first", "last", "count", "scale")
    }
    for axis in (1, 2)
)
"""The parts of NAME:COLUMN=FIRST:LAST:COUNT for each axis. Scale is `log`, `linear` or blank. An
axis with no name is unused."""
STRESS_LENGTH = "scxl_stress_length"
ROLL_PERIODS = "scxl_roll_periods"
ROLL_EXTEND = "scxl_roll_extend"


@dataclass(frozen=True)
class Button:
    macro: str
    caption: str
    help: str


REPLAN = Button("Replan", "Re-plan", "Find the best plan for the inputs as they stand.")
CHECK_DATA = Button("CheckData", "Check data", "List what is wrong with the inputs.")
STOP = Button("StopWork", "Stop", "Stop the work and keep the best found so far.")
ACCEPT = Button("AcceptPlan", "Accept plan", "Make this the plan that changes are measured from.")
PROMISE = Button("PromiseOrder", "Promise", "Find when a new order can be delivered.")
COMPARE = Button("CompareScenarios", "Compare", "Plan every scenario, side by side.")
SWEEP = Button("RunSweep", "Sweep", "Plan a grid of variations on a disruption.")
STRESS = Button("RunStress", "Stress test", "Knock out each site and route in turn.")
ROLL_FORWARD = Button("RollForward", "Roll forward", "Take the first periods as done.")
BUTTONS = (REPLAN, CHECK_DATA, STOP, ACCEPT, PROMISE, COMPARE, SWEEP, STRESS, ROLL_FORWARD)
