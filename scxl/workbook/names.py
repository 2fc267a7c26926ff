"""The names by which the macros and the live writer find their way around the planner.

Each input, result and study table is an Excel table on a sheet of its own, and both bear the name
that the schema gives it.
"""

from scxl.studies.declaration import Button
from scxl.studies.registry import STUDIES

START = "Start"
DASHBOARD = "Dashboard"
SETTINGS = "Settings"
SCHEDULE = "Schedule"
PROBLEMS = "Problems"
ALL_EVENTS = "AllEvents"
ROLL = "Accept and roll"
CHART_DATA = "scxl.charts"
STUDY_DATA = "scxl.studies"
LISTS = "scxl.lists"
"""These three are hidden."""

HANDOUTS = ("Calls", "Actions")
"""The sheets that are printed for the meeting."""
PAGE_HEADERS = "scxl_page_headers"
LOOK_UPS = "scxl_look_ups"
"""What SCXL_FIGURE and SCXL_ORDER_STATUS answer from."""
LINK_TIP = "Brings up this sheet. Without macros, right-click any tab and choose Unhide."
"""By this tip the macros know a link that stands for a hidden sheet."""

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

ROLL_PERIODS = "scxl_roll_periods"
ROLL_EXTEND = "scxl_roll_extend"
FOLLOWED = "scxl_followed"
"""Which plan Accept and Roll act on: DASHBOARD or HEDGED. Release 1's planners lack it."""
HEDGED = "Hedge"


REPLAN = Button(
    "replan", "Replan", "Re-plan", "Find the best plan for the inputs as they stand.", "RefreshAll"
)
CHECK_DATA = Button(
    "check",
    "CheckData",
    "Check data",
    "List what is wrong with the inputs, and how the news is understood.",
    "DataValidation",
)
STOP = Button(
    "",
    "StopWork",
    "Stop",
    "Stop the work and keep the best found so far. On Windows, press Esc.",
    "CancelRequest",
)
ACCEPT = Button(
    "accept",
    "AcceptPlan",
    "Accept plan",
    "Make this the plan that changes are measured from.",
    "AcceptInvitation",
)
ROLL_FORWARD = Button(
    "roll", "RollForward", "Roll forward", "Take the first periods as done.", "Redo"
)

RIBBON_GROUPS = {
    "plan": (REPLAN, CHECK_DATA, STOP),
    "studies": tuple(study.button for study in STUDIES.values()),
    "follow": (ACCEPT, ROLL_FORWARD),
}
FORMS = {study.button: study.sheet for study in STUDIES.values() if study.form}
FORMS[ROLL_FORWARD] = ROLL
"""The buttons that read a form, and its sheet."""
BUTTONS = tuple(button for group in RIBBON_GROUPS.values() for button in group)
