"""One tiny case for each rule and each kind of news that format 2 adds."""

from datetime import datetime

from tests.model.worked import DIRECT, MADE, STORED, worked

MONDAY, FRIDAY = datetime(2027, 3, 1), datetime(2027, 3, 5)
TEN = "C A 10 1 price=10"
TEN_MADE = "C B 10 1 price=10"

_TWO = {"format": 2, "late_penalty": 1}
_DIRECT = DIRECT | _TWO | {"orders": TEN}
_LANE = _TWO | {"supply": "S A", "orders": TEN}
_MADE = MADE | _TWO | {"production": "P AB", "orders": TEN_MADE}
_STOCKED = STORED | _TWO | {"supply": "S A cost=3", "inventory": "W A initial=10", "orders": TEN}
_UNDER_WAY = _TWO | {
    "periods": 4,
    "arcs": "W C A",
    "inventory": "W A",
    "pipeline": "W A 10 1 ref=V1",
    "orders": TEN,
    "end_penalty": 0,
}

GROUPS = {
    # C1 has its own price; C2 takes that of the last group row: 10 × 7 + 10 × 4.
    "a row's own names win, then the group row furthest down": worked(
        110,
        "",
        _DIRECT,
        nodes="C1 customer group=Shops; C2 customer group=Shops",
        arcs="S C1 A; S C2 A",
        sales="C1 A price=7; all all price=9; Shops A price=4",
        orders="C1 A 10 1; C2 A 10 1",
    ),
    # The group row gives W its holding cost: 10 × 0.5.
    "a group row fills a blank": worked(
        -5, "", _STOCKED, inventory="W A initial=10; all all holding_cost=0.5", orders="C A 0 1"
    ),
    # AB makes one of the Goods, so only 4 are made: 40 − 6.
    "a group of materials selects the recipes that make one": worked(
        34,
        "",
        _MADE,
        materials="B group=Goods",
        disruptions="Production.capacity set 4 item=Goods",
    ),
    # Supply ends after period 1. W has room for 4 of A, and B takes none: 40 − 6 + 6 − 1.
    "a store fills by size": worked(
        39,
        "Materials.size",
        _STOCKED,
        periods=2,
        nodes="W warehouse capacity=8",
        materials="A size=2; B size=0",
        supply="S A; S B",
        arcs="S W A; W C A; S W B fixed_cost=1; W C B",
        inventory="W all",
        disruptions="Supply.capacity set 0 start=2",
        orders="C A 10 2 price=10; C B 6 2 price=1",
    ),
    # 10 units of dust have nowhere to go but the skip: 100 − 10 × 2.
    "disposal": worked(
        80,
        "Materials.disposal_cost",
        _MADE,
        recipes="AB A -1; AB B 1; AB Dust 1",
        materials="Dust disposal_cost=2",
    ),
}

LANES = {
    # Two periods late, and freight on 20 of size: 100 − 20 − 20 × 0.5.
    "a lane": worked(
        70,
        "Lanes.lead_time Lanes.cost",
        _LANE,
        periods=3,
        materials="A size=2",
        lanes="S C lead_time=2 cost=0.5",
    ),
    # Room for 12: all 10 of A and 2 of B. 100 + 2 × 5 − 8.
    "materials share a lane": worked(
        102,
        "Lanes.capacity lane_load",
        _LANE,
        supply="S A; S B",
        lanes="S C capacity=12",
        orders=f"{TEN}; C B 10 1 price=5",
    ),
    # 10 take three trucks of 4: 100 − 3 × 5.
    "whole trucks": worked(
        85,
        "Lanes.truck_size Lanes.truck_cost whole_trucks",
        _LANE,
        lanes="S C truck_size=4 truck_cost=5",
    ),
    # It keeps its cost of 1, takes the lane's lead time, and needs a truck: 100 − 10 − 10 − 5.
    "an arc on a lane": worked(
        75,
        "",
        _LANE,
        periods=2,
        arcs="S C A cost=1",
        lanes="S C cost=3 lead_time=1 truck_size=20 truck_cost=5",
    ),
    # The lane's 1 is tripled first, and its arc then adds 1: 100 − 10 × 4.
    "a lane changes before its arcs": worked(
        60, "", _LANE, lanes="S C cost=1", disruptions="Arcs.cost add 1; Lanes.cost multiply 3"
    ),
    # B may not use it: 100 − 10.
    "a lane for some materials": worked(
        90,
        "Lanes.materials",
        _LANE,
        supply="S A; S B",
        lanes="S C materials=A",
        orders=f"{TEN}; C B 10 1 price=5",
    ),
}

CALENDAR = {
    # It works on Friday and Monday, and is done on Tuesday, in period 5: 100 − 4 × 10.
    "a run pauses": worked(
        60,
        "Calendar.days",
        _MADE,
        periods=5,
        start=FRIDAY,
        production="P AB duration=2",
        calendar="activity=make days=Sat,Sun",
    ),
    # Nothing is bought or owed to the supplier in period 1: 100 − 10 − 10 × 2.
    "a supplier does not ship": worked(
        70,
        "",
        _DIRECT,
        periods=2,
        supply="S A cost=2 committed=10",
        calendar="activity=ship node=S end=1",
    ),
    # They can only leave in 1, so the goods wait until 3 and pay for two periods: 100 − 20 − 10.
    "goods wait to be received": worked(
        70,
        "",
        _DIRECT,
        periods=3,
        arcs="S W A lead_time=1 holding_cost=0.5; W C A",
        calendar="activity=receive node=W start=2 end=2; node=S start=2",
    ),
    # The first order falls due in 2 and is on time; the second has no open period left.
    "orders fall due when the customer is open": worked(
        100,
        "",
        _DIRECT,
        periods=3,
        calendar="node=C end=1; node=C start=3",
        orders=f"{TEN}; C A 5 3 price=10",
    ),
    # Its date in period 1 is past, but it needs two open periods, 2 and 3: 100 − 3 × 10.
    "a run under way pauses too": worked(
        70,
        "Pipeline.work_left",
        _UNDER_WAY,
        arcs="P C A",
        inventory="P A",
        pipeline="P A 10 1 work_left=2",
        calendar="activity=make end=1",
    ),
    # Two of the five working days are lost, so 6 are made: 60 − 4.
    "a holiday within a week": worked(
        56,
        "",
        _MADE,
        start=MONDAY,
        period="week",
        production="P AB capacity=10",
        calendar=[
            {"days": "Sat, Sun"},
            {"node": "P", "start": datetime(2027, 3, 4), "end": datetime(2027, 3, 7)},
        ],
    ),
    # Friday is periods 1 and 2, so the goods leave in 3: 100 − 2 × 10.
    "a closed day of two periods": worked(
        80, "", _DIRECT, periods=3, start=FRIDAY, period="12 hours", calendar="node=S days=Fri"
    ),
}

MAKING = {
    # 10 take three lots of 4, and 2 are left: 100 − 12 × 2.
    "bought in lots": worked(
        76,
        "Supply.multiple buy_multiple",
        _STOCKED,
        supply="S A cost=2 multiple=4",
        inventory="W A end_penalty=0",
    ),
    # Only 8 fit the order: 80 − 2.
    "shipped in lots": worked(78, "Arcs.multiple ship_multiple", _DIRECT, arcs="S C A multiple=4"),
    "made in lots": worked(
        78, "Production.multiple run_multiple", _MADE, production="P AB multiple=4"
    ),
    # To pass on 5, five lots of 101 go out and five of 100 come back: 50 − 1 − 505 × 0.01.
    "lots that go round a loop": worked(
        43.95,
        "",
        _TWO,
        inventory="W1 A initial=5 end_target=0 end_penalty=0",
        arcs="W1 W2 A multiple=101 fixed_cost=1 cost=0.01; W2 W1 A multiple=100; W2 C A",
        orders="C A 5 1 price=10",
    ),
    # Start 12.5 for 10: 100 − 12.5 × 2.
    "yield": worked(75, "Production.yield", _MADE, production="P AB cost=2 yield=0.8"),
    # The 4 that must be run make nothing, and nobody wants B: −4 × 2.
    "a yield of nothing": worked(
        -8, "", _MADE, production="P AB cost=2 committed=4 yield=0", orders="C B 0 2"
    ),
    # 6 in the usual hours and 3 in overtime: 90 − 3 × 2 − 1.
    "overtime": worked(
        83,
        "Resources.overtime Resources.overtime_cost resource_overtime",
        _MADE,
        resources="Crew capacity=6 overtime=0.5 overtime_cost=2",
        usage="Crew Production 1",
    ),
    # The kiln holds 6 over both starts, and those are done in period 3: 60 − 10 − 10 − 4 − 4.
    "a run holds its resource": worked(
        32,
        "Usage.during",
        _MADE,
        periods=4,
        production="P AB duration=2",
        resources="Kiln capacity=6",
        usage="Kiln Production 1 during=yes",
    ),
    # The setup leaves 7 of 10 hours: 70 − 3.
    "a setup takes time": worked(
        67,
        "Usage.setup resource_setup",
        _MADE,
        resources="Crew capacity=10",
        usage="Crew Production 1 setup=3",
    ),
    # The orders limit its use, so it needs no capacity: 100 − 7.
    "a setup on an unlimited resource": worked(
        93, "", _MADE, resources="Crew fixed_cost=7", usage="Crew Production 1 setup=3"
    ),
    # Work under way leaves 4: 40 − 6.
    "a resource that is still in use": worked(
        34,
        "",
        _MADE,
        resources="Crew capacity=10",
        usage="Crew Production 1",
        in_use="Crew 1 1 6",
    ),
    # 1 is in use and at most 10 more can be, so the minimum is out of reach.
    "work under way below a minimum use": worked(
        None, "", _MADE, resources="Crew min_use=12", usage="Crew Production 1", in_use="Crew 1 1 1"
    ),
}

_SCARCE = _DIRECT | {"periods": 3, "supply": "S A capacity=4"}
_RIVALS = _DIRECT | {"periods": 2, "supply": "S A capacity=10", "arcs": "S C1 A; S C2 A"}

DEMAND = {
    # 4 on time and 4 a period late. 6 are late once, and 2 are lost: 80 − 6 − 2 × 3.
    "lost sales": worked(
        68, "Sales.max_late Sales.lost_penalty", _SCARCE, sales="C A max_late=1 lost_penalty=3"
    ),
    # 4 are delivered and 6 lost at once: 40 − 6 × 2.
    "an order's own limit": worked(
        28,
        "Orders.max_late Orders.lost_penalty",
        _SCARCE,
        sales="C A max_late=1 lost_penalty=3",
        orders=f"{TEN} max_late=0 lost_penalty=2",
    ),
    "nothing may be lost": worked(None, "", _SCARCE, orders=f"{TEN} max_late=1"),
    # It is gathered at W and delivered in period 3: 100 − 2 × 10.
    "a whole order": worked(
        80,
        "Orders.whole whole_order",
        _SCARCE,
        arcs="S W A; W C A",
        inventory="W A",
        orders=f"{TEN} whole=yes",
    ),
    # With nowhere to gather it, it is never delivered: −3 × 10.
    "a customer of whole orders": worked(-30, "Sales.whole", _SCARCE, sales="C A whole=yes"),
    # C1 comes first although C2's lateness costs more: 200 − 10 × 5.
    "priority": worked(
        150,
        "Orders.priority priority_service",
        _RIVALS,
        orders="C1 A 10 1 price=10 priority=1; C2 A 10 1 price=10 late_penalty=5 priority=2",
    ),
    # Served although each unit loses 5: 100 − 150.
    "priority at any cost": worked(
        -50, "Sales.priority", _DIRECT, supply="S A cost=15", sales="C A priority=1"
    ),
    # The order leaves 12, or 6 a period. Period 1 has 2 to spare: 100 + (2 + 6) × 5.
    "a forecast": worked(
        140,
        "Forecast.end",
        _DIRECT,
        periods=2,
        supply="S A capacity=12",
        sales="C A price=5",
        orders=f"{TEN} firm=yes",
        forecast="C A 1 22 end=2",
    ),
    # Of its four periods one is closed and one is beyond the horizon: 2 × 4 × 5.
    "a forecast is spread over open periods": worked(
        40,
        "",
        _DIRECT,
        periods=3,
        sales="C A price=5",
        orders="C A 0 1",
        forecast="C A 1 12 end=4",
        calendar="node=C start=2 end=2",
    ),
}


def _news(profit, base, row, **tables):
    return worked(profit, "", base, disruptions=row, **tables)


NEWS = {
    # The stock is shut in for two periods: 100 − 20 − 30 to rebuild it.
    "site closed": _news(50, _STOCKED, "'site closed' node=W end=2", periods=3),
    # A period late, and the carrier's commitment lapses: 100 − 10.
    "route closed": _news(
        90, _DIRECT, "'route closed' node=S to=C end=1", periods=2, arcs="S C A committed=10"
    ),
    "line down": _news(90, _MADE, "'line down' node=P end=1", periods=2),
    # No overtime either, so all 10 stay owed.
    "a resource is down": _news(
        -10,
        _MADE,
        "'line down' item=Crew",
        resources="Crew capacity=10 overtime=1",
        usage="Crew Production 1",
    ),
    # 70 − 3.
    "capacity down by": _news(
        67, _DIRECT, "'capacity down by' node=S value=30%", supply="S A capacity=10"
    ),
    # 100 − 10 × 3.
    "cost up by": _news(70, _DIRECT, "'cost up by' node=S value=50%", supply="S A cost=2"),
    # 100 − 2 × 10.
    "transit delayed by": _news(80, _DIRECT, "'transit delayed by' to=C value=2", periods=3),
    "shipment late": _news(80, _UNDER_WAY, "'shipment late' ref=V1 value=2"),
    "Pipeline.arrives": _news(70, _UNDER_WAY, "Pipeline.arrives set 4 node=W"),
    # 6 are delivered, and 4 owed for four periods: 60 − 16.
    "Pipeline.quantity": _news(44, _UNDER_WAY, "Pipeline.quantity add -4 ref=V1"),
    # The date moves out of period 1 first, so the loss there misses it: 100 − 10.
    "dates move before quantities change": _news(
        90, _UNDER_WAY, "Pipeline.quantity set 0 end=1; Pipeline.arrives add 1"
    ),
    # The target stays 10, so 14 are bought: 100 − 42.
    "stock lost": _news(58, _STOCKED, "'stock lost' node=W value=4"),
    "Inventory.initial": _news(55, _STOCKED, "Inventory.initial multiply 0.5 node=W"),
    # 4 on time, and 6 once they are released: 100 − 6.
    "stock held": _news(
        94,
        _STOCKED,
        "'stock held' value=6 end=1",
        periods=2,
        supply="S A capacity=0",
        end_penalty=0,
    ),
    # Only 4 of the 10 count toward a reserve of 7: 3 × 2.
    "held stock is no safety stock": _news(
        -6,
        _STOCKED,
        "'stock held' value=6",
        inventory="W A initial=10 safety_stock=7 shortfall_penalty=2",
        orders="C A 0 1",
    ),
    # Due in 3, as the goods arrive.
    "order moved": _news(
        100, _DIRECT, "'order moved' node=C value=2", periods=3, arcs="S C A lead_time=2"
    ),
    # Due in 1 instead of 3: 100 − 2 × 10.
    "Orders.due": _news(
        80,
        _DIRECT,
        "Orders.due add -2",
        periods=3,
        arcs="S C A lead_time=2",
        orders="C A 10 3 price=10",
    ),
    # Only O2 is left, and there is no penalty.
    "order withdrawn": _news(
        30,
        _DIRECT,
        "'order withdrawn' ref=O1",
        cancel_penalty=9,
        orders=f"{TEN} order=O1; C A 3 1 price=10 order=O2",
    ),
    # The order of 15 leaves 15 of the forecast of 30: 150 + 15 × 2.
    "demand up by": _news(
        180, _DIRECT, "'demand up by' node=C value=50%", sales="C A price=2", forecast="C A 1 20"
    ),
    # Nothing on Saturday, 4 on Friday and on Sunday: 80 − 6 − 6 − 2.
    "news on some days only": _news(66, _SCARCE, "Supply.capacity set 0 days=Sat", start=FRIDAY),
}

FORMAT_2 = GROUPS | LANES | CALENDAR | MAKING | DEMAND | NEWS
