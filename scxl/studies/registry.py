"""Every study, in the order of their sheets and buttons."""

from scxl.studies.compare import declaration as compare
from scxl.studies.hedge import declaration as hedge
from scxl.studies.promise import declaration as promise
from scxl.studies.stress import declaration as stress
from scxl.studies.sweep import declaration as sweep

STUDIES = {each.STUDY.name: each.STUDY for each in (promise, compare, sweep, stress, hedge)}
