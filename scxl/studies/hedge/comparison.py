"""The hedged plan beside the plans for single scenarios, and beside perfect foresight."""

from dataclasses import asdict

from scxl.common.wording import listing
from scxl.network.scenario_tree import ScenarioTree
from scxl.planning.hedging.conclusion import HedgedPlans, Scores
from scxl.studies.study_run import StudyRow, rounding

HEDGED, FORESIGHT = "Hedged", "Perfect foresight"
NOT_WORKED_OUT = "Not worked out in the time."


class Comparison:
    def __init__(self, tree: ScenarioTree, found: HedgedPlans) -> None:
        self.tree, self.found = tree, found
        whole = {k: p for k, s in found.singles.items() if (p := self.expected(s)) is not None}
        self.best_single = max(whole, key=whole.__getitem__, default=None)
        """Of the single plans that leave a valid plan in every scenario."""
        singles = {
            f"Plan for '{name}'": found.singles.get(k, Scores({}))
            for k, name in sorted(enumerate(tree.names), key=lambda e: -whole.get(e[0], -1e300))
        }
        self.ways = {HEDGED: found.hedged, FORESIGHT: found.foresight, **singles}

    @property
    def is_complete(self) -> bool:
        return all(len(s.by_scenario) + len(s.stuck) == len(self.tree) for s in self.ways.values())

    def expected(self, scores: Scores, figure: str = "profit") -> float | None:
        if len(scores.by_scenario) < len(self.tree):
            return None
        odds = self.tree.probabilities
        return float(sum(odds[k] * getattr(own, figure) for k, own in scores.by_scenario.items()))

    def hedge_rows(self) -> list[StudyRow]:
        tree, rows = self.tree, []
        for k, odds in enumerate(tree.network.odds):
            seen, known = self.found.foresight.by_scenario.get(k), tree.alone_from(k)
            rows.append(
                {"scenario": tree.names[k], "probability": odds.probability}
                | asdict(self.found.hedged.by_scenario[k])
                | {f"foresight_{name}": v for name, v in (asdict(seen) if seen else {}).items()}
                | {"known": known if known <= tree.periods else None}
            )
        return rows

    def value_rows(self) -> list[StudyRow]:
        rows: list[StudyRow] = []
        for plan, scores in self.ways.items():
            if (profit := self.expected(scores)) is None:
                stuck = [f"'{self.tree.names[k]}'" for k in sorted(scores.stuck)]
                note = f"It leaves no valid plan in {listing(stuck)}." if stuck else NOT_WORKED_OUT
                rows.append({"plan": plan, "note": note})
                continue
            rows.append(
                {
                    "plan": plan,
                    "profit": profit,
                    "profit_change": _less(profit, self.found.profit or 0.0),
                    "worst_profit": min(own.profit for own in scores.by_scenario.values()),
                    "fill_rate": self.expected(scores, "fill_rate"),
                }
            )
        return rows

    def outcome_rows(self) -> list[StudyRow]:
        rows: list[StudyRow] = []
        for k, name in enumerate(self.tree.names):
            seen = self.found.foresight.by_scenario.get(k)
            for plan, scores in self.ways.items():
                row: StudyRow = {"scenario": name, "plan": plan}
                if own := scores.by_scenario.get(k):
                    row |= asdict(own) | {"regret": seen and _less(seen.profit, own.profit)}
                else:
                    row["note"] = (
                        "It leaves no valid plan." if k in scores.stuck else NOT_WORKED_OUT
                    )
                rows.append(row)
        return rows


def _less(profit: float, other: float) -> float:
    return profit - other if abs(profit - other) > rounding(profit) else 0.0
