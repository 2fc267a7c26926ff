"""One audited plan for each scenario of Odds, alike until they are told apart."""
