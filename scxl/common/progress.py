"""How long work reports to whoever waits for it."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """A solve fills `profit` and `gap` once it has a plan; a study fills `done` and `total`."""

    seconds: float
    profit: float | None = None
    gap: float | None = None
    done: int | None = None
    total: int | None = None
    task: str = "Planning"

    def __str__(self) -> str:
        parts = [f"{self.task}: {self.seconds:.0f} s"]
        if self.total is not None:
            parts.append(f"{self.done or 0:,} of {self.total:,} done")
        if self.profit is not None:
            parts.append(f"profit {self.profit:,.0f}")
        if self.gap is not None:
            parts.append(f"gap {self.gap:.2%}")
        return ", ".join(parts)


Watcher = Callable[[Progress], bool | None]
"""Called a few times a second, always on the caller's thread. True stops the work."""
