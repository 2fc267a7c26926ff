"""Resources that several runs or shipments share, with overtime and setups."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from scxl.model.constraints import ConstraintBuilder, LinearTerms, times, total
from scxl.model.data import RuleContext, RuleData
from scxl.model.family import Family, Key, limited_rows
from scxl.network.usage import FAMILY_OF, Draw, User, draws, working_periods


def prepare(context: RuleContext) -> RuleData:
    scenario, taken = context.scenario, draws(context.scenario)
    capacity, in_use = scenario["Resources.capacity"], scenario["Resources.in_use"]
    matters = limited_rows(capacity) | (scenario["Resources.min_use"] > 0)
    matters |= scenario["Resources.fixed_cost"] > 0
    working = {
        user: working_periods(scenario, user)
        for user, own in taken.items()
        if any(draw.during for draw in own.values())
    }
    needed, setups = in_use > 0, np.zeros(capacity.shape)
    for (name, row), own in taken.items():
        flow = context.families[name]
        starts = flow.period[slice(*np.searchsorted(flow.row, (row, row + 1)))]
        for resource, draw in own.items():
            held = (
                [t for start in starts for t in working[name, row][start - 1]]
                if draw.during
                else starts
            )
            needed[resource, np.array(held, dtype=np.int64) - 1] = True
            setups[resource, starts - 1] += draw.setup
    counted = matters & needed
    extra = np.where(np.isfinite(capacity), capacity, 0.0) * scenario["Resources.overtime"]
    stretches = counted & np.isfinite(capacity) & (scenario["Resources.overtime"] > 0)
    families = {
        "used": Family.over(
            counted,
            lower=scenario["Resources.min_use"] * (in_use > 0),  # It is in use already.
            upper=np.where(stretches, np.inf, capacity),
        ),
        "regular": Family.over(stretches, upper=capacity),
        "overtime": Family.over(
            stretches, upper=extra, objective=-scenario["Resources.overtime_cost"]
        ),
        "in_use": Family.over(counted & (in_use > 0), lower=in_use, upper=in_use),
        # Tied to the switches once there are any. Their big-M values need its bound before that.
        "setup_use": Family.over(counted & (setups > 0), upper=setups),
    }
    return RuleData(
        families, [partial(_resource_use, taken=taken, working=working), partial(_overtime)]
    )


def _resource_use(
    model: ConstraintBuilder,
    taken: Mapping[User, Mapping[int, Draw]],
    working: Mapping[User, Sequence[Sequence[int]]],
) -> None:
    """A resource's use is the sum over what starts, is under way or is set up in the period."""
    parts: dict[Key, LinearTerms] = defaultdict(list)
    for name in FAMILY_OF.values() if taken else ():
        for row, start, flow in model.each(name):
            for resource, draw in taken.get((name, row), {}).items():
                if draw.at_start:
                    parts[resource, start].append(times(draw.at_start, flow))
                for period in working[name, row][start - 1] if draw.during else ():
                    parts[resource, period].append(times(draw.during, flow))
    model.define(
        "resource_use", "used", lambda key: [*parts[key], *model.terms(key, in_use=1, setup_use=1)]
    )


def _overtime(model: ConstraintBuilder) -> None:
    """Use is within the capacity, or is overtime."""
    model.add_rule(
        "resource_overtime",
        {
            key: total(model.terms(key, used=1, regular=-1, overtime=-1)) == 0
            for key in model.keys("overtime")
        },
    )
