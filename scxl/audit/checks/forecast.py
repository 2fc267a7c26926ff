"""No more is sold than the forecast leaves for each period, and it earns the Sales price."""

import numpy as np

from scxl.audit.findings import differs, exceeds
from scxl.audit.ledger import Ledger, by_period
from scxl.audit.listings import numbers


def check_forecast(ledger: Ledger) -> None:
    terms, listing = ledger.terms, ledger.plan.forecast
    demand, sold = terms.forecast, listing.spread(terms.horizon)
    scale = np.maximum(ledger.scale(row.material for row in terms.markets), ledger.scale_of(demand))
    place, shown = by_period(terms.markets), np.zeros(demand.shape)
    shown[listing.owner, listing.period - 1] = numbers(listing.frame, "demand")
    wrong, over = differs(shown, demand, scale), exceeds(sold, demand, scale)
    ledger.flag(listing.name, "'demand' is wrong", wrong, place, shown, demand)
    ledger.flag(listing.name, "more is delivered than is forecast", over, place, sold, demand)
    prices = {(row.customer, row.material): row.price for row in ledger.network.sales}
    typed = np.array([prices.get((row.customer, row.material)) or 0.0 for row in terms.markets])
    price = terms.news.changed("Sales.price", terms.markets, typed[:, None], terms.periods)
    ledger.figures["revenue"] += float((price * sold).sum())
    ledger.figures["forecast_demand"] = float(demand.sum())
    ledger.figures["forecast_delivered"] = float(sold.sum())
    ledger.doubt["forecast_demand"] = ledger.doubt["forecast_delivered"] = float(scale.sum())
