"""Read, run, report: each written once, for the API, the commands and the buttons."""
