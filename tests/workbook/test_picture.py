"""The network picture loses nothing, stays legible, and claims only what was checked."""

import random
from collections import Counter
from functools import cache
from io import BytesIO
from itertools import combinations
from math import dist
from zipfile import ZipFile

import pytest

from scxl.network.scenario import apply_scenario
from scxl.planning.replanner import plan_network
from scxl.workbook.content import picture
from scxl.workbook.content.picture import labels, placing
from scxl.workbook.content.picture.drawing import draw
from scxl.workbook.content.picture.trouble import trouble_of
from scxl.workbook.files import results_workbook
from tests.support import network
from tests.workbook.books import AWKWARD, example

SEEDS = range(24)
TYPES = {"S": "supplier", "P": "plant", "W": "warehouse", "C": "customer"}
PADDING = ("", "", " Regional distribution centre of the far north " * 3, "東京物流センター" * 3)


@cache
def tangle(seed):
    """Chains or loops, of few sites or many, with no news, a little or very much."""
    pick = random.Random(seed)
    most = (3, 9, 60)[seed % 3]
    sites = [
        f"{letter}{pick.choice(PADDING)}{k}"
        for letter in TYPES
        for k in range(pick.randint(1, most))
    ]
    senders, receivers = ([name for name in sites if name[0] != end] for end in "CS")
    count = len(sites) * pick.choice((1, 2, 8))
    pairs = sorted({(pick.choice(senders), pick.choice(receivers)) for _ in range(count)})
    pairs = [(a, b) for a, b in pairs if a != b and (seed % 2 or sites.index(a) < sites.index(b))]
    news = (0, 1, 3, len(sites) // 2)[seed // 6]
    closed = pick.sample(sites, news)
    cut = pick.sample(pairs, min(news, len(pairs)))
    source = network(
        format=2,
        periods=2,
        cancel_penalty=1,
        late_penalty=1,
        nodes=[{"node": name, "type": TYPES[name[0]]} for name in sites],
        supply=[{"supplier": name, "material": "A"} for name in sites if name[0] == "S"],
        arcs=[
            {"from": a, "to": b, "material": "A", "lead_time": k % 2}
            for k, (a, b) in enumerate(pairs)
        ],
        orders=[
            {"customer": name, "material": "A", "quantity": 1, "due": 1, "price": 5}
            for name in sorted({b for _, b in pairs if b[0] == "C"})
        ],
        disruptions=[
            *({"what": "site closed", "node": name} for name in closed),
            *({"what": "route closed", "node": a, "to": b} for a, b in cut),
        ],
    )
    scenario, result = apply_scenario(source), plan_network(source, explain=False)
    trouble = trouble_of(scenario, result)
    return source, result, trouble, draw(source, scenario, trouble)


def shown(source, result=None, release=2):
    """The names, the rows of the lines and of the markers, and the caption."""
    blocks, caption = picture.picture_blocks(source, apply_scenario(source), result, release)
    lines, points, names = (block.rows for block in blocks)
    return [row[0] for row in names], lines, points, caption


def pixels(row):
    (y,) = [value for value in row[1:] if value is not None]
    return row[0] * placing.WIDTH, y * placing.HEIGHT


@pytest.mark.parametrize("seed", SEEDS)
def test_every_site_is_in_one_marker_with_sites_like_it(seed):
    source, _, trouble, drawing = tangle(seed)
    markers = drawing.where
    assert Counter(site for marker in markers for site in marker.sites) == Counter(source.nodes)
    for marker in markers:
        states = {
            (site.type, *(site.node in own for own in (trouble.sites, trouble.at_risk)))
            for site in marker.sites
        }
        reached = {site.node in trouble.downstream | trouble.sites for site in marker.sites}
        assert len(states) == len(reached) == 1


@pytest.mark.parametrize("seed", SEEDS)
def test_every_route_is_drawn_between_its_markers_or_counted_within_one(seed):
    source, result, trouble, drawing = tangle(seed)
    where, release = drawing.where, 1 + seed // 2 % 2
    number = {site.node: k for k, marker in enumerate(where) for site in marker.sites}
    _, lines, points, caption = shown(source, result, release)
    places = [pixels(row) for row in points]

    def nearest(row):
        return min(range(len(places)), key=lambda k: dist(places[k], pixels(row)))

    red = {
        (nearest(first), nearest(last)): first[2] is not None
        for first, last in zip(lines[::4], lines[2::4], strict=False)
    }
    routes = {(a.origin, a.to): (number[a.origin], number[a.to]) for a in source.arcs}
    assert set(red) == {(a, b) for a, b in routes.values() if a != b}
    cut = {routes[route] for route in trouble.routes}
    assert {link for link in red if red[link]} == cut & set(red)
    within = sum(a == b for a, b in routes.values())
    assert (f"Not drawn: {within:,} route" in caption) == bool(within)
    assert ("disrupted) within" in caption) == any(a == b for a, b in cut)
    # The ranges of release 1's chart, and the columns that it has.
    assert len(lines) <= 2400 and len(points) <= 40
    assert (len(lines[0]), len(points[0])) == {1: (3, 6), 2: (4, 7)}[release]
    assert all(0 <= value <= 1 for row in (*lines, *points) for value in row if value is not None)


@pytest.mark.parametrize("seed", SEEDS)
def test_markers_and_names_keep_their_distance(seed):
    *_, trouble, drawing = tangle(seed)
    assert all(dist(a, b) >= 28 for a, b in combinations(drawing.where.values(), 2))
    names = labels.labels_of(drawing, trouble, starred=bool(seed % 2))
    assert names.keys() == drawing.where.keys()
    for a, b in combinations(names.values(), 2):
        assert abs(a.y - b.y) >= 16 or abs(a.x - b.x) >= labels.width(a.text + b.text) / 2
    for marker, (text, x, _) in names.items():
        assert labels.width(text) / 2 <= min(x, placing.WIDTH - x) + 1e-6
        assert len(marker.sites) == 1 or text.startswith(f"{len(marker.sites)} ")


def chains(count, **more):
    """Side by side, each with a supplier, a warehouse and a customer."""
    tables = {
        "supply": "; ".join(f"S{k} A" for k in range(count)),
        "lanes": "; ".join(f"S{k} W{k}; W{k} C{k}" for k in range(count)),
        "orders": "; ".join(f"C{k} A 1 1 price=5" for k in range(count)),
    }
    return network(format=2, periods=2, late_penalty=1, cancel_penalty=1, **tables | more)


def test_the_trouble_keeps_its_names_and_the_rest_is_gathered():
    source = chains(30, disruptions="'route closed' node=S7 to=W7")
    result = plan_network(source, explain=False)
    groups = {"29 suppliers", "29 warehouses", "29 customers"}
    names, lines, points, caption = shown(source, result)
    assert set(names) == {"S7", "W7", "C7 (1 at risk)", *groups}
    assert [sum(row[k] is not None for row in lines) for k in (1, 2, 3)] == [6, 3, 3]
    assert points[names.index("C7 (1 at risk)")][6] is not None
    assert "Downstream, but not necessarily late: 1 of 30 customers." in caption
    names, *_, caption = shown(source, result, release=1)
    assert set(names) == {"S7", "W7*", "C7 (1)*", *groups} and "(*)" in caption


def test_without_news_nothing_is_marked():
    names, *_, caption = shown(chains(30))
    assert names == ["30 suppliers", "30 warehouses", "30 customers"]
    assert caption == "Goods move from left to right."


def test_a_closed_group_is_red_in_full_and_named_as_the_user_does():
    nodes = "; ".join(f"W{k} warehouse group={'North' if k < 20 else 'South'}" for k in range(30))
    names, _, points, _ = shown(chains(30, nodes=nodes, disruptions="'site closed' node=North"))
    red = {name for name, row in zip(names, points, strict=True) if row[5] is not None}
    assert red == {"W0", "W1", "W2", "17 warehouses in North"}
    assert "10 warehouses in South" in names


@pytest.mark.parametrize(
    ("news", "downstream", "at_risk"),
    [
        ("Supply.capacity set 0 item=A", "P C1", "C1"),
        ("Supply.cost add 1 item=A", "P C1", ""),
        ("'line down' node=P", "C1", "C1"),
        ("'stock lost' node=P item=B", "C2", ""),
        ("'shipment late' value=1", "C2", ""),
        ("'site closed' node=P", "P C1 C2", "C1 C2"),
        ("Lanes.capacity set 0 node=S", "P C1 C2", "C1"),
        ("'order moved' value=1 node=C1", "", ""),
    ],
)
def test_downstream_follows_the_material_and_at_risk_the_plan(news, downstream, at_risk):
    source = network(
        format=2, periods=3, late_penalty=1, cancel_penalty=1, end_penalty=0,
        supply="S A; S B", lanes="S P capacity=9", arcs="P C1 X; P C2 B",
        recipes="R A -1; R X 1", production="P R", inventory="P B initial=1", pipeline="P B 1 1",
        orders="C1 X 1 1 price=5; C2 B 1 1 price=5", disruptions=news,
    )  # fmt: skip
    trouble = trouble_of(apply_scenario(source), plan_network(source, explain=False))
    assert trouble.downstream == set(downstream.split())
    assert trouble.at_risk == dict.fromkeys(at_risk.split(), 1)


def test_late_goods_are_drawn_on_a_route_that_has_no_arc():
    source = network(
        format=2, periods=3, supply="S A", arcs="W C A", inventory="W A",
        pipeline="W A 1 1 from=S", disruptions="'shipment late' value=1",
    )  # fmt: skip
    assert sum(row[2] is not None for row in shown(source)[1]) == 3


def test_a_way_back_has_its_own_line_and_is_owned_up_to():
    _, lines, _, caption = shown(network(periods=1, arcs="W1 W2 A; W2 W1 A; W2 C A"))
    assert dist(pixels(lines[1]), pixels(lines[5])) > 20
    assert caption == "Goods move from left to right, except on 1 route."


def test_odd_names_stand_as_typed_and_long_ones_keep_both_ends():
    long = [f"Regional distribution centre of the far north, gate {k}" for k in (1, 2)]
    nodes = [{"node": name, "type": "warehouse"} for name in (*AWKWARD[:5], *long)]
    *odd, first, second = shown(network(periods=1, nodes=nodes))[0]
    assert odd == list(AWKWARD[:5])
    assert first.startswith("Regional") and (first[-6:], second[-6:]) == ("gate 1", "gate 2")


def test_the_chart_keeps_each_name_on_one_line():
    with ZipFile(BytesIO(results_workbook(*example("starter")))) as file:
        charts = [file.read(name) for name in file.namelist() if "charts/chart" in name]
    (chart,) = [xml for xml in charts if b"Disrupted route" in xml]
    assert chart.count(b'wrap="none"') >= picture.MOST_MARKERS
