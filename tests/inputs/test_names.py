"""Names match across tables, and those that match nothing get the nearest."""

import pytest

from tests.inputs.forms import changed, clean, network_of, only, put, reading, tables, with_settings


def renamed(old, new, given=None):
    return {
        name: [[new if cell == old else cell for cell in row] for row in rows]
        for name, rows in (given or tables()).items()
    }


@pytest.mark.parametrize(
    "typed", ["SHOP", " shop\u00a0", "Shop\u200b", "Ｓｈｏｐ", "Shop\0", "Shop\n"]
)
def test_a_name_takes_the_spelling_of_the_row_that_defines_it(typed):
    assert network_of(changed("Orders", customer=typed, material="SILICONE")) == clean()


@pytest.mark.parametrize(
    ("defined", "typed", "shown"),
    [
        ("Zürich Süd", "ZU\u0308RICH  SÜD", "Zürich Süd"),
        ("Straße", "STRASSE", "Straße"),
        ("Склад", "склад", "Склад"),
        ("O’Neil–West", "O'Neil-West", "O’Neil–West"),
        (40017.0, "40017", "40017"),
        ("40017", 40017, "40017"),
        ("NA", "na", "NA"),
        ("00123", "00123", "00123"),
        ("None", "None", "None"),
        ("=1+1", "=1+1", "=1+1"),
    ],
)
def test_any_text_is_a_name(defined, typed, shown):
    given = put(renamed("Shop", defined), "Orders", 1, customer=typed)
    assert network_of(given).orders[0].customer == shown


@pytest.mark.parametrize(
    ("one", "other"), [("00123", 123), ("A.1", "A1"), ("A 1", "A1"), ("Cote", "Côte")]
)
def test_names_that_differ_stay_apart(one, other):
    nodes = network_of(renamed("Shop", one, renamed("Depot", other))).nodes
    materials = network_of(renamed("Quartz", one, renamed("Silicone", other))).recipes
    assert {node.node for node in nodes[2:]} == {r.material for r in materials} == {one, str(other)}
    slip = put(renamed("Silicone", one), "Orders", 1, material=other)
    assert f"Did you mean '{one}'?" in only(slip)


@pytest.mark.parametrize(
    ("given", "start", "meant"),
    [
        (changed("Orders", customer="Shpo"), "Orders!B2: No node is named 'Shpo'", "Shop"),
        (changed("Production", recipe="Refin"), "Production!B2: No recipe", "Refine"),
        (changed("Orders", material="Silicon"), "Orders!C2: No other table knows", "Silicone"),
        (changed("Inventory", material="Silcione"), "Inventory!B2: No other table", "Silicone"),
        (changed("Disruptions", item="Refime"), "Disruptions!H2: No recipe", "Refine"),
        (
            changed("Disruptions", what="Production.capacty"),
            "Disruptions!B2",
            "Production.capacity",
        ),
        (changed("Nodes", 2, type="plnat"), "Nodes!B3", "plant"),
        (with_settings(tables(), scenario="basline"), "Settings!B4: No scenario", "baseline"),
        (with_settings(tables(), late_penalti=1), "Settings!A4", "Late penalty"),
        (
            changed("Orders", late_profile="Grase")
            | {"LateProfiles": [["profile", "periods_late", "factor"], ["Grace", 1, 0]]},
            "Orders!G2: No profile",
            "Grace",
        ),
        (
            tables(
                Resources=[["resource"], ["Drivers"]],
                Usage=[["resource", "table", "amount"], ["Driver", "Arcs", 1]],
            ),
            "Usage!A2: No resource",
            "Drivers",
        ),
    ],
)
def test_an_unknown_name_gets_the_nearest(given, start, meant):
    problem = only(given)
    assert problem.startswith(start)
    assert f"Did you mean '{meant}'?" in problem


def test_a_material_of_the_same_family_is_only_a_warning():
    given = put(renamed("Silicone", "Blend C1"), "Orders", 1, material="Blend C3")
    assert "Did you mean 'Blend C1'?" in only(given, "warning")


def test_a_renamed_node_gives_one_message():
    problem = only(changed("Nodes", 2, node="Works North"))
    assert "Did you mean 'Works North'?" in problem
    assert "Arcs!B2" in problem


def test_scenarios_match_loosely_but_their_numbers_do_not():
    given = changed("Disruptions", scenario="Price 1.5")
    put(put(given, "Orders", 1, scenario="Base Line"), "Orders", 2, scenario="Price 15")
    network = network_of(with_settings(given, scenario="PRICE_1.5"))
    assert network.scenarios == ("baseline", "current", "Price 1.5", "Price 15")
    assert network.settings.scenario == "Price 1.5"
    assert "apart from 'baseline'" in only(changed("Disruptions", scenario="baselin"), "warning")


def test_one_odd_spelling_does_not_rename_the_other_rows():
    given = changed("Arcs", mode="ＴＲＵＣＫ")
    assert {arc.mode for arc in network_of(given).arcs} == {"truck"}


def test_a_slip_does_not_silently_split_a_mode_a_recipe_or_a_profile():
    assert only(changed("Arcs", mode="truck."), "warning").startswith("Arcs!C2: 'truck.' counts")
    assert only(changed("Recipes", recipe="Refine.")).startswith("Recipes!A2: 'Refine.' counts")
    steps = [["profile", "periods_late", "factor"], ["Grace", 1, 0], ["Garce", 3, 2]]
    given = changed("Orders", late_profile="Grace") | {"LateProfiles": steps}
    assert only(given).startswith("LateProfiles!A3: 'Garce' counts")
    assert reading(put(given, "Orders", 2, late_profile="Garce")).problems == ()


def test_accepted_rows_are_respelled_and_may_name_what_has_gone():
    accepted = [
        ["action", "node", "to", "item", "order", "period", "quantity"],
        ["Ship", "MINE", "Old works", "quartz", None, 1, 5],
        ["run", "works", None, "REFINE", None, 1, 5],
        ["deliver", "shop", None, "Gone", "so-1", 1, 5],
    ]
    outcome = reading(tables(Accepted=accepted))
    assert outcome.problems == ()
    assert [(row.node, row.to, row.item, row.order) for row in outcome.network.accepted] == [
        ("Mine", "Old works", "Quartz", None),
        ("Works", None, "Refine", None),
        ("Shop", None, "Gone", "SO-1"),
    ]
