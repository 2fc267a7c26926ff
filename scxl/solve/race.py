"""Plans on one core and the bound on the other, with an answer that does not depend on timing.

Each side takes the same steps in every run, at whatever pace. The steps are judged in the order
of the work done before them, not of their arrival, so the first to meet the gap is always the same.
"""

import math
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from itertools import accumulate, chain

from scxl.common.arrays import Floats
from scxl.solve.clock import Clock
from scxl.solve.heuristics.neighbourhoods import Improver
from scxl.solve.heuristics.rearranging import Rearranger
from scxl.solve.highs import solve_mip
from scxl.solve.incumbent import Incumbent
from scxl.solve.matrix import Matrix

# Work is counted in rounds of cuts on the whole model. Only the pace of stopping rests on these.
WHOLE_WINDOW_WORK = 8.0
NODE_WORK = 0.02
MOVE_SHARE = 0.005


@dataclass(frozen=True, eq=False)
class Checkpoint:
    work: float
    best: tuple[float, Floats | None]
    bound: float


def branch_and_bound(
    incumbent: Incumbent,
    strong: Matrix,
    clock: Clock,
    on_step: Callable[[float], object] = lambda _: None,
    tolerance: float = 1e-6,
) -> None:
    """`on_step` hears the work so far, which repeats from run to run."""
    work = 0.0

    def on_bound(bound: float, nodes: int) -> None:
        nonlocal work
        if bound > -math.inf:
            incumbent.tighten(bound)
        work += NODE_WORK if nodes else 1.0
        on_step(work)

    target, value = incumbent.target, incumbent.value
    # HiGHS measures a gap against the whole of a loss.
    share = target.size(value) / -value if -value > target.ceiling else 1.0
    outcome = solve_mip(
        strong,
        clock,
        start=incumbent.x,
        on_plan=lambda x: incumbent.offer(x, clock),
        on_bound=on_bound,
        mip_rel_gap=target.gap * share,
        mip_abs_gap=target.slack(0),
        mip_feasibility_tolerance=tolerance,
    )
    incumbent.offer(outcome.x, clock)
    if outcome.bound > -math.inf or incumbent.x is None:
        incumbent.tighten(outcome.bound)
    on_step(work)


def race(
    incumbent: Incumbent, strong: Matrix, clock: Clock, *, whole_numbers: bool, few_batches: bool
) -> None:
    improving, proving, judged = incumbent.copy(), incumbent.copy(), incumbent.copy()
    plans: deque[Checkpoint] = deque()
    proofs: deque[Checkpoint] = deque()

    def improve(clock: Clock) -> None:
        improver = Improver(improving, strong, clock, whole_numbers=whole_numbers)
        moves = Rearranger(improving, clock).explore() if few_batches else ()
        for shares in accumulate(chain((MOVE_SHARE for _ in moves), improver.later_passes())):
            plans.append(Checkpoint(shares * WHOLE_WINDOW_WORK, improving.best, math.inf))

    def note_proof(work: float) -> None:
        proofs.append(Checkpoint(work, proving.best, proving.bound))

    with ThreadPoolExecutor(2, "scxl") as pool, clock.branch() as running:
        sides = (
            pool.submit(improve, running),
            pool.submit(branch_and_bound, proving, strong, running, note_proof),
        )
        finished = [False, False]
        while clock.left and not judged.settled and not all(finished):
            wait(sides, 0.05)
            finished = [side.done() for side in sides]
            for side in (improving, proving):
                incumbent.merge(side.best, side.bound)
            _judge(judged, (plans, proofs), finished)
    for future in sides:
        future.result()
    if judged.settled:
        incumbent.best, incumbent.bounds = judged.best, judged.bounds
    else:
        for side in (improving, proving):
            incumbent.merge(side.best, side.bound)


def _judge(
    judged: Incumbent, queues: Sequence[deque[Checkpoint]], finished: Sequence[bool]
) -> None:
    """A step's turn comes once neither side can still report an earlier one."""
    while not judged.settled:
        if not any(queues) or not all(q or done for q, done in zip(queues, finished, strict=True)):
            return
        step = min(filter(None, queues), key=lambda queue: queue[0].work).popleft()
        judged.merge(step.best, step.bound)
