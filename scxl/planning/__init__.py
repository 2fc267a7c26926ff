"""One audited plan, with its baseline."""
