"""The rules and costs of shipments and runs."""

from scxl.audit.checks.flows import check_costs, check_limits, check_timing
from scxl.audit.ledger import Ledger


def check_shipments(ledger: Ledger) -> None:
    terms, listing = ledger.terms, ledger.plan.shipments
    in_time = check_timing(ledger, listing, "arrives", terms.lead_time)
    check_limits(ledger, "Shipments", "Arcs", ledger.shipped, in_time, "min_shipment")
    rates = {
        "freight": terms.of("Arcs.cost"),
        "holding": terms.of("Arcs.holding_cost") * terms.lead_time,
    }
    check_costs(ledger, listing, rates, {"fixed_costs": terms.of("Arcs.fixed_cost")})
    ledger.figures["shipments"] = len(listing.frame)


def check_runs(ledger: Ledger) -> None:
    terms, listing = ledger.terms, ledger.plan.runs
    in_time = check_timing(ledger, listing, "finishes", terms.duration)
    check_limits(ledger, "Runs", "Production", ledger.started, in_time, "min_run")
    rates = {"production": terms.of("Production.cost")}
    check_costs(ledger, listing, rates, {"setups": terms.of("Production.setup_cost")})
