"""One plan for all the scenarios of Odds."""

from dataclasses import replace

from scxl.common.blanks import first_given, is_blank
from scxl.common.cells import Cell
from scxl.common.problems import Problem, Refusal, has_errors, refusal
from scxl.common.progress import Progress, Watcher
from scxl.inputs.checks.odds import left_out, odds_problems
from scxl.inputs.values.cell_values import parse_number
from scxl.model.hedge.joint import ServiceLevel
from scxl.network.network import Network
from scxl.network.scenario_tree import ScenarioTree
from scxl.planning.conclusion import gap_of
from scxl.planning.hedging.conclusion import HedgedPlans, conclude
from scxl.planning.hedging.search import HedgeSearch
from scxl.results.frames import frame_of_rows
from scxl.results.result import Study
from scxl.schema.settings import FORMAT_VERSION, PLAN_GAP, TIME_LIMIT, Settings
from scxl.solve.clock import Clock
from scxl.solve.waiting import wait_for
from scxl.studies.arguments import parsed
from scxl.studies.hedge import tables
from scxl.studies.hedge.actions import action_rows, difference_rows
from scxl.studies.hedge.comparison import Comparison
from scxl.studies.hedge.headline import cautions, headline
from scxl.studies.hedge.listing import decisions_table
from scxl.studies.hedge.news import news_rows
from scxl.studies.hedge.risks import risks_table
from scxl.studies.study_run import NOTHING_FINISHED, StudyRun

NO_ODDS = (
    "There is nothing to hedge over. On the sheet Odds, type a row for each scenario that may come "
    "true, with its probability. In a folder, that is Odds.csv, headed scenario and probability."
)
NO_COMMON_START = (
    "No plan keeps the hard rules in every scenario without using news before its day. Give a "
    "penalty where one is blank (late, end or shortfall), lower a commitment or, if you will know "
    "sooner, fill in Known."
)
OUT_OF_TIME = (
    "The time ran out before there was a plan for all the scenarios. Allow more time in Settings, "
    "or list fewer scenarios in Odds."
)


def hedge_network(
    network: Network,
    *,
    service: Cell = None,
    confidence: Cell = None,
    gap: float | None = None,
    time_limit: float | None = None,
    watcher: Watcher | None = None,
) -> Study:
    study_run, settings = StudyRun("hedge", tables.TABLES, watcher), network.settings

    def work() -> Study:
        clock = Clock(first_given(time_limit, settings.time_limit, TIME_LIMIT))
        level = _service_level(service, confidence, settings)
        search = HedgeSearch(_tree(network), level, first_given(gap, settings.gap, PLAN_GAP))
        study_run.problems += [*odds_problems(network), *left_out(network), *search.tree.problems]
        study_run.stopped |= wait_for(
            lambda: search.run(clock), clock, lambda: _report(study_run, search)
        )
        if search.answer is None or search.answer.x is None:
            return _without_plan(study_run, search, time_limit)
        return _answer(study_run, search, conclude(search))

    return study_run.run(work)


def _tree(network: Network) -> ScenarioTree:
    if not network.odds:
        switch = f" It is read once Format in Settings is {FORMAT_VERSION}."
        raise refusal(NO_ODDS + switch * (network.settings.version == 1), "Odds")
    if has_errors(faults := odds_problems(network)):
        raise Refusal(*faults)
    return ScenarioTree(network)


def _service_level(service: Cell, confidence: Cell, settings: Settings) -> ServiceLevel | None:
    def share(what: str, value: Cell) -> float:
        number = parsed(what, parse_number, value, settings)
        if not 0 <= number <= 1:
            raise refusal(f"{what} is {value}. Give a share from 0 to 1, such as 0.9 or 90%.")
        return number

    if is_blank(service) and not is_blank(confidence):
        raise refusal("A confidence needs a service level: the least fill rate to keep. Give one.")
    if is_blank(service):
        return None
    sure = 1.0 if is_blank(confidence) else share("The confidence", confidence)
    return ServiceLevel(share("The service level", service), sure)


def _report(study_run: StudyRun, search: HedgeSearch) -> bool:
    study_run.task, progress = search.task, Progress(0)
    if search.together and search.answer and (incumbent := search.answer.incumbent):
        (value, x), money = incumbent.best, search.together.money
        if x is not None:
            gap = gap_of(
                value * money, incumbent.bound * money, incumbent.target.size(value) * money
            )
            progress = Progress(0, profit=value * money, gap=gap)
    return study_run.report(progress)


def _without_plan(study_run: StudyRun, search: HedgeSearch, time_limit: float | None) -> Study:
    network = search.tree.network
    if study_run.stopped:
        return study_run.conclude("no_plan", NOTHING_FINISHED)
    if stuck := sorted(search.foresight.stuck):
        name = search.tree.names[stuck[0]]
        study_run.task = f"Finding why '{name}' has no plan"
        alone = study_run.plan(network, name, search.gap, time_limit)
        study_run.problems += [
            replace(p, message=f"In '{name}': {p.message}") if p.severity == "error" else p
            for p in alone.problems
        ]
        if not alone.has_plan:
            return study_run.conclude(alone.status, f"There is no plan even for '{name}' alone.")
    if stuck or (search.answer and search.answer.infeasible):
        study_run.problems.append(Problem("error", "Odds", "", NO_COMMON_START))
        return study_run.conclude("infeasible", "No one plan suits all the scenarios.")
    study_run.problems.append(network.setting_problem("error", "time_limit", OUT_OF_TIME))
    return study_run.conclude("no_plan")


def _answer(study_run: StudyRun, search: HedgeSearch, found: HedgedPlans) -> Study:
    study_run.problems += found.problems
    if not found.plans:
        return study_run.conclude(found.status)
    tree, comparison = search.tree, Comparison(search.tree, found)
    steps = action_rows(tree, found.plans)
    rows = {
        tables.HEDGE: comparison.hedge_rows(),
        tables.NEWS: news_rows(tree, steps),
        tables.ACTIONS: steps,
        tables.DIFFERENCES: difference_rows(tree, found, comparison.best_single),
        tables.VALUE: comparison.value_rows(),
        tables.OUTCOMES: comparison.outcome_rows(),
    }
    settings = tree.network.settings
    frames = {table.name: frame_of_rows(table, own, settings) for table, own in rows.items()}
    frames[tables.RISKS.name] = risks_table(tree, found.plans)
    frames[tables.PLANS.name] = decisions_table(tree, found.plans)
    study_run.problems += cautions(search, comparison, stopped=study_run.stopped)
    study = study_run.conclude(found.status, headline(comparison, search.service), frames)
    return replace(study, profit=found.profit, bound=found.bound, gap=found.gap)
