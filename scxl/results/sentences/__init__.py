"""News in sentences: what each row reached, and the figures before and after it."""

from collections.abc import Sequence

from scxl.common.wording import listing
from scxl.network.scenario import Scenario
from scxl.results.sentences.closures import ClosedSites
from scxl.results.sentences.figures import FigureChanges
from scxl.results.sentences.one_offs import OneOffChanges
from scxl.results.sentences.reach import NewsReach
from scxl.schema import rows

NOTHING = "This changes nothing: it reaches no figure within the plan."


def sentences(scenario: Scenario, typed: Sequence[Sequence[rows.Disruption]]) -> list[str]:
    """One text for each typed row, which is given as the forms that it stands for."""
    reach = NewsReach(scenario)
    clauses = FigureChanges(reach).clauses() | OneOffChanges(reach).clauses()
    clauses |= ClosedSites(reach).clauses()
    return [_text(reach, forms, clauses) for forms in typed]


def _text(reach: NewsReach, forms: Sequence[rows.Disruption], clauses: dict[int, str]) -> str:
    said = [clauses[id(form)] for form in forms if id(form) in clauses]
    if not said:
        return NOTHING
    earlier, later = reach.neighbours(forms)
    if earlier:
        said[-1] += f", on top of {_rows(earlier)}"
    if later:
        said[-1] += f", before {_rows(later)} {'is' if len(later) == 1 else 'are'} applied"
    return " ".join(f"{clause}." for clause in said)


def _rows(numbers: Sequence[int]) -> str:
    if not all(numbers):
        return "another row" if len(numbers) == 1 else "other rows"
    return f"row{'s' * (len(numbers) > 1)} {listing([str(number) for number in numbers])}"
