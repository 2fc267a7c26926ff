"""The parts of a reason that hold the firm's own costs, prices and penalties.

They are marked where they are worded, so the marks last through any joining and replacing.
"""

import re

_OPEN, _OR, _CLOSE = "\ufdd0", "\ufdd1", "\ufdd2"  # Unicode keeps these out of all real text.
_MARKED = re.compile(f"{_OPEN}(.*?){_OR}(.*?){_CLOSE}", re.DOTALL)
DEARER = "only at extra cost"


def private(words: str, told: str = "") -> str:
    """Words for OrderPlan, and what Calls has in their place. Neither may hold marks itself."""
    return f"{_OPEN}{words}{_OR}{told}{_CLOSE}"


def in_full(text: str) -> str:
    return _MARKED.sub(r"\1", text)


def for_customer(text: str) -> str:
    return _MARKED.sub(r"\2", text)
