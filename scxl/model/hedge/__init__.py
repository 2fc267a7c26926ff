"""One Pyomo model for all the scenarios of Odds."""
