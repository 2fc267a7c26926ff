"""Spoiling a plan, and hearing what the audit says."""

from scxl.audit import audit


def complaints(plan, network, **tables):
    """A table given as None is left out."""
    given = {name: frame for name, frame in {**plan.tables, **tables}.items() if frame is not None}
    found = audit(network, "current", given, plan.profit)
    assert all(problem.severity == "error" for problem in found)
    return "\n".join(map(str, found))


def with_cell(frame, row, column, value):
    spoilt = frame.astype({column: object})
    spoilt.loc[spoilt.index[row], column] = value
    return spoilt
