"""Where each purchase goes, and when it arrives."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import pandas as pd

from scxl.common.wording import amount
from scxl.network.days import on
from scxl.schema.settings import Settings


def destinations(settings: Settings, tables: Mapping[str, pd.DataFrame]) -> dict[str, list[Any]]:
    """Columns for Purchases. A supplier holds no stock: what is bought leaves in that period."""
    bought, shipped = tables["Purchases"], tables["Shipments"]
    shipped = shipped[shipped["from"].isin(bought["supplier"])]
    parts: dict[tuple[str, str, int], dict[tuple[int, str], float]] = defaultdict(dict)
    columns = ("from", "material", "period", "arrives", "to", "quantity")
    for *purchase, arrives, to, quantity in zip(
        *(shipped[c].tolist() for c in columns), strict=True
    ):
        own = parts[tuple(purchase)]
        own[arrives, to] = own.get((arrives, to), 0.0) + quantity
    keys = zip(*(bought[c].tolist() for c in ("supplier", "material", "period")), strict=True)
    found = [sorted(parts[key].items()) for key in keys]
    return {
        "to": [", ".join(dict.fromkeys(to for (_, to), _ in own)) for own in found],
        "arrives": [own[-1][0][0] if own else None for own in found],
        "split": [
            "; ".join(f"{amount(q)} reaches {to} {on(settings, t)}" for (t, to), q in own)
            if len(own) > 1
            else ""
            for own in found
        ],
    }
