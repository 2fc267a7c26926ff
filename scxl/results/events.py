"""The Events table: each row of Disruptions, said back as scxl has understood it."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from scxl.network.disruptions import applies
from scxl.network.network import Network
from scxl.network.plain_words import translate
from scxl.network.scenario import apply_scenario, scenario_name
from scxl.results.frames import frame_of_rows
from scxl.results.sentences import sentences
from scxl.schema.results import PLAN_TABLES
from scxl.schema.settings import CURRENT


def event_table(network: Network, scenario: str | None = None) -> pd.DataFrame:
    """A row for each typed row in force in the scenario; with None, in any scenario.

    With None, a row's figures are those of its own scenario. Raises Refusal for an unknown name.
    """
    asked = scenario and scenario_name(network, scenario)
    typed = network.as_typed().disruptions
    names = [asked or row.scenario or CURRENT for row in typed]
    # Copies, so that each form is told from an equal one by its identity.
    forms = [[replace(form) for form in translate(network, row)] for row in typed]
    spelled = replace(network, disruptions=tuple(form for own in forms for form in own))
    live = [k for k, row in enumerate(typed) if applies(row, names[k])]
    said: dict[int, str] = {}
    for name in dict.fromkeys(names[k] for k in live):
        own = [k for k in live if names[k] == name]
        told = sentences(apply_scenario(spelled, name), [forms[k] for k in own])
        said.update(zip(own, told, strict=True))
    found: list[Mapping[str, str]] = [
        {
            "event": typed[k].name or "",
            "scenario": typed[k].scenario or "",
            "sentence": said[k],
            "cell": network.cell(typed[k], "what"),
        }
        for k in live
    ]
    return frame_of_rows(PLAN_TABLES["Events"], found)
