"""What is learnt when, in words."""

from collections.abc import Sequence

from scxl.common.wording import listing
from scxl.network import days
from scxl.network.scenario_tree import Branch, ScenarioTree
from scxl.studies.study_run import StudyRow


def scenarios_of(tree: ScenarioTree, members: tuple[int, ...]) -> str:
    """`'short'`, or `one of 'middling' and 'long'`."""
    names = listing([f"'{tree.names[k]}'" for k in members], 3)
    return names if len(members) == 1 else f"one of {names}"


def news_rows(tree: ScenarioTree, steps: Sequence[StudyRow]) -> list[StudyRow]:
    """`steps` are the rows of HedgeActions, each with its branch."""
    branches, first = tree.branches(), {step["branch"]: step for step in reversed(steps)}
    return [
        {
            "period": branch.first,
            "scenarios": ", ".join(tree.names[k] for k in branch.members),
            "probability": float(tree.probabilities[list(branch.members)].sum()),
            "sentence": _sentence(tree, branch, [b for b in branches if b.parent is branch.parent]),
            "first_step": first[branch]["sentence"] if branch in first else "",
        }
        for branch in branches[1:]
    ]


def _sentence(tree: ScenarioTree, branch: Branch, siblings: list[Branch]) -> str:
    """One sign for each other way that it could have gone, where there is a sign by then."""
    own, when = branch.members[0], days.on(tree.network.settings, branch.first)
    signs = [tree.sign(own, other.members[0]) for other in siblings if other is not branch]
    seen = list(dict.fromkeys(s.words for s in signs if s and s.period == branch.first))
    it_is = scenarios_of(tree, branch.members)
    if all(sign and sign.period == branch.first for sign in signs):
        more = ", among other signs" * (len(seen) > 2)
        return f"It is {it_is} if, {when}, {', and '.join(seen[:2])}{more}."
    return f"{when[0].upper()}{when[1:]} we may learn that it is {it_is}, by Known in Odds."
