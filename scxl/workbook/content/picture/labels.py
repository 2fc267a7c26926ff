"""A name for every marker, short enough to keep clear of the next."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple
from unicodedata import east_asian_width

import numpy as np

from scxl.common.wording import counted
from scxl.workbook.content.picture.drawing import Drawing
from scxl.workbook.content.picture.gathering import Marker
from scxl.workbook.content.picture.placing import CROWD, WIDTH, named_beside
from scxl.workbook.content.picture.trouble import Trouble
from scxl.workbook.content.words import clipped

_STAR = "*"
_OVER, _UNDER, _LEVEL, _BESIDE = 10, -38, -12, 16
"""Pixels from a marker to the foot of its name, and to the start of one that stands beside it."""
_WIDEST, _GAP, _TALL = 210, 6, 22


class PlacedName(NamedTuple):
    text: str
    x: float
    y: float
    """The middle of its foot."""


def labels_of(drawing: Drawing, trouble: Trouble, *, starred: bool) -> dict[Marker, PlacedName]:
    """`starred` is for release 1's chart, which has no amber and wraps long names."""
    where, corners = drawing.where, np.reshape(list(drawing.paths.values()), (-1, 3, 2))
    dots = np.linspace(corners[:, :-1], corners[:, 1:], 25)

    def lines_through(name: PlacedName) -> int:
        off = np.abs(dots - (name.x, name.y + _TALL / 2))
        inside = np.asarray((off < (width(name.text) / 2, _TALL / 3)).all(axis=-1))
        return int(inside.any(axis=(0, 2)).sum())

    height, beside = Counter(marker.column for marker in where), named_beside(list(where))
    pitch = 2 * min(x for x, _ in where.values())
    found = {}
    for marker, (x, y) in where.items():
        tails = _tails(marker, trouble, starred)
        if marker in beside:
            text = _text(marker, tails, min(WIDTH - x - _BESIDE, _WIDEST))
            found[marker] = PlacedName(text, x + _BESIDE + width(text) / 2, y + _LEVEL)
        else:
            text = _text(marker, tails, min(pitch - _GAP, _WIDEST))
            roomy = height[marker.column] <= CROWD and y + _UNDER > 0
            sides = [PlacedName(text, x, y + rise) for rise in (_OVER, *[_UNDER] * roomy)]
            found[marker] = min(sides, key=lines_through)
    return found


def width(text: str) -> float:
    """An estimate in pixels: the font is the spreadsheet program's choice."""
    return sum(map(_letter, text))


def _letter(letter: str) -> float:
    if east_asian_width(letter) in "WF" or letter in "MWmw…":
        return 12
    return 4 if letter in " ijlrtfI.,()'-" else 8 if letter.isupper() else 7


def _tails(marker: Marker, trouble: Trouble, starred: bool) -> Sequence[str]:
    """What may follow its name, the fullest first."""
    name, risk = marker.first.node, sum(trouble.at_risk.get(site.node, 0) for site in marker.sites)
    full, brief = (f" ({risk:,} at risk)", f" ({risk:,})") if risk else ("", "")
    if not starred:
        return full, brief
    return [brief + _STAR * (name in trouble.downstream and name not in trouble.sites)]


def _text(marker: Marker, tails: Sequence[str], room: float) -> str:
    """The fullest wording that fits."""
    names = _names(marker)
    for text in (name + tail for name in names for tail in tails):
        if width(text) <= room:
            return text
    return _shortened(names[-1], room - width(tails[-1])) + tails[-1]


def _names(marker: Marker) -> Sequence[str]:
    if len(marker.sites) == 1:
        return [clipped(marker.first.node, len(marker.first.node))]
    count = counted(len(marker.sites), marker.first.type)
    shared = [
        f"{count} in {clipped(group, 40)}"
        for group in marker.first.group or ()
        if all(group in (site.group or ()) for site in marker.sites)
    ]
    return [*shared[:1], count, counted(len(marker.sites), "site")]


def _shortened(name: str, room: float) -> str:
    """Loses its middle, since long names tend to differ at one end."""
    cuts = (f"{name[: n - n // 2].rstrip()}…{name[-(n // 2) :].lstrip()}" for n in range(60, 1, -1))
    return next((cut for cut in cuts if width(cut) <= room), "…")
