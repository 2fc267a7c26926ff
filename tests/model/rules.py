"""One tiny case for each rule of the model."""

from tests.model.rules2 import FORMAT_2
from tests.model.worked import DIRECT, MADE, STORED, worked

TEN = "C A 10 1 price=10"

TRANSPORT = {
    # 10 × (10 − 2 − 1 − 2 periods × 0.5).
    "unit costs": worked(
        60,
        "balance Orders.price Supply.cost Arcs.cost Arcs.holding_cost",
        periods=3,
        supply="S A cost=2",
        arcs="S C A cost=1 lead_time=2 holding_cost=0.5",
        orders="C A 10 3 price=10",
    ),
    # 1.5 periods round up to 2, so all 10 are owed at the end of periods 1 and 2: 100 − 20.
    "lead time": worked(
        80,
        "Arcs.lead_time",
        DIRECT,
        periods=3,
        late_penalty=1,
        arcs="S C A lead_time=1.5",
        orders=TEN,
    ),
    # Shipping the 10 off the end of the horizon would dodge 10 × 5 of end penalty.
    "nothing arrives after the horizon": worked(
        -50,
        "Inventory.end_target",
        inventory="W1 A initial=10 end_target=0 end_penalty=5; W2 A end_penalty=0",
        arcs="W1 W2 A lead_time=1",
        orders="C A 0 1",
    ),
    # 4 by road and 6 by air: 100 − 6 × 3.
    "route capacity": worked(
        82, "Arcs.capacity", DIRECT, arcs="S C A capacity=4; S C A mode=air cost=3", orders=TEN
    ),
    # 4 must fly: 100 − 4 × 3.
    "committed freight": worked(
        88, "Arcs.committed", DIRECT, arcs="S C A; S C A mode=air cost=3 committed=4", orders=TEN
    ),
    # Only what leaves in period 1 arrives in time, so only that is committed: 100 − 4 × 3.
    "commitments lapse at the horizon": worked(
        88,
        "",
        periods=2,
        supply="S A committed=4",
        arcs="S C A lead_time=1; S C A mode=air lead_time=1 cost=3 committed=4",
        orders="C A 10 2 price=10",
    ),
    # One load of 20 and a period's holding of 10 beat two loads: 200 − 30 − 10.
    "fixed cost": worked(
        160,
        "Arcs.fixed_cost Inventory.holding_cost ship_switch",
        STORED,
        periods=2,
        arcs="S W A fixed_cost=30; W C A",
        inventory="W A holding_cost=1",
        orders=f"{TEN}; C A 10 2 price=10",
    ),
    # 15 must come, and the 5 left over pay 2 each: 100 − 10.
    "minimum shipment": worked(
        90,
        "Arcs.min_shipment ship_minimum",
        STORED,
        arcs="S W A min_shipment=15; W C A",
        inventory="W A end_penalty=2",
        orders=TEN,
    ),
    # With nowhere to keep A, period 1's free goods cannot serve period 2: 100 − 10 × 4.
    "goods pass through but do not stay": worked(
        60,
        "",
        periods=2,
        supply="S1 A; S2 A cost=4",
        arcs="S1 W A; W C A; S2 C A",
        disruptions="Supply.capacity set 0 node=S1 start=2",
        orders="C A 10 2 price=10",
    ),
    # The loop is a store: 10 leave W1 in period 1 and are back in period 3. 100 − 2 × 10 × 1.
    "a loop": worked(
        80,
        "",
        periods=3,
        arcs="W1 W2 A lead_time=1 cost=1; W2 W1 A lead_time=1 cost=1; W1 C A",
        pipeline="W1 A 10 1",
        orders="C A 10 3 price=10",
    ),
}

BUYING = {
    # 6 at 1 and 4 at 5: 100 − 26.
    "supplier capacity": worked(
        74,
        "Supply.capacity",
        supply="S1 A cost=1 capacity=6; S2 A cost=5",
        arcs="S1 C A; S2 C A",
        orders=TEN,
    ),
    # 3 must be bought at 5: 100 − 15.
    "committed purchases": worked(
        85,
        "Supply.committed",
        supply="S1 A; S2 A cost=5 committed=3",
        arcs="S1 C A; S2 C A",
        orders=TEN,
    ),
    # S2 has a free route but no Supply row: 100 − 10 × 2.
    "a supplier sells only its Supply rows": worked(
        80, "", supply="S1 A cost=2", arcs="S1 C A; S2 C A", orders=TEN
    ),
    # 16 are bought at 1, and the 6 left over pay 2 each: 100 − 16 − 12.
    "minimum purchase": worked(
        72,
        "Supply.min_purchase purchase_window window_switch window_minimum",
        STORED,
        supply="S A cost=1 min_purchase=16",
        inventory="W A end_penalty=2",
        orders=TEN,
    ),
    # The one window of two periods buys 20, which is at least 16: 200 − 20. No period buys 16.
    "a window adds up its periods": worked(
        180,
        "Supply.window",
        DIRECT,
        periods=2,
        supply="S A cost=1 min_purchase=16 window=2",
        orders=f"{TEN}; C A 10 2 price=10",
    ),
    # Periods 1-2 and 2-3 may each buy 12, so 10 + 2 + 10 are sold.
    "window capacity": worked(
        220,
        "Supply.window_capacity",
        DIRECT,
        periods=3,
        late_penalty=0,
        supply="S A capacity=10 window=2 window_capacity=12",
        orders="C A 30 1 price=10",
    ),
    # No window of 3 fits in one period, so the minimum does not apply.
    "a window beyond the horizon": worked(
        100, "", DIRECT, supply="S A min_purchase=50 window=3", orders=TEN
    ),
    # 4 were bought, so 12 more are due; 2 are left over: 100 − 12 − 2 × 2.
    "a window in progress": worked(
        84,
        "OpenWindows.bought OpenWindows.min_purchase open_purchase_window",
        STORED,
        supply="S A cost=1",
        open_windows="S A 1 bought=4 min_purchase=16",
        inventory="W A end_penalty=2",
        orders=TEN,
    ),
    # Nothing was bought, so it is 16 or none: 100 − 16 − 6 × 2.
    "an untouched window in progress": worked(
        72,
        "open_window_switch open_window_minimum",
        STORED,
        supply="S A cost=1",
        open_windows="S A 1 min_purchase=16",
        inventory="W A end_penalty=2",
        orders=TEN,
    ),
    # 11 − 4 may still be bought: 7 × 10.
    "room left in a window": worked(
        70,
        "OpenWindows.window_capacity",
        DIRECT,
        late_penalty=0,
        open_windows="S A 1 bought=4 window_capacity=11",
        orders=TEN,
    ),
}

MAKING = {
    # 10 B take 5 runs and 15 A: 100 − 5 × 2 − 15 × 1.
    "a recipe": worked(
        75,
        "Production.cost",
        MADE,
        supply="S A cost=1",
        recipes="AB A -3; AB B 2",
        production="P AB cost=2",
        orders="C B 10 1 price=10",
    ),
    # 6 now and 4 a period late: 100 − 4.
    "plant capacity": worked(
        96,
        "Production.capacity",
        MADE,
        periods=2,
        late_penalty=1,
        production="P AB capacity=6",
        orders="C B 10 1 price=10",
    ),
    # A is taken in period 1, so it is never held; B comes in period 3: 100 − 2 × 10.
    "duration": worked(
        80,
        "Production.duration",
        MADE,
        periods=3,
        late_penalty=1,
        supply="S A capacity=0",
        inventory="P A initial=10 end_target=0 holding_cost=3",
        production="P AB duration=2",
        orders="C B 10 1 price=10",
    ),
    # A run that never finished would be rid of the 10 A, which pay 5 each.
    "nothing finishes after the horizon": worked(
        -50,
        "",
        MADE,
        inventory="P A initial=10 end_target=0 end_penalty=5; P B end_penalty=0",
        production="P AB duration=1",
        orders="C B 0 1",
    ),
    # 14 must be made, and 4 are left over: 100 − 4 × 2.
    "committed runs": worked(
        92,
        "Production.committed",
        MADE,
        production="P AB committed=14",
        inventory="P B end_penalty=2",
        orders="C B 10 1 price=10",
    ),
    # A batch is at least 16, and 6 are left over: 100 − 7 − 6 × 2.
    "minimum run and setup": worked(
        81,
        "Production.min_run Production.setup_cost run_switch run_minimum",
        MADE,
        production="P AB min_run=16 setup_cost=7",
        inventory="P B end_penalty=2",
        orders="C B 10 1 price=10",
    ),
    # 10 B leave 5 of waste, which cannot stay and is burnt at 3: 100 − 15.
    "a by-product": worked(
        85,
        "",
        MADE,
        recipes="AB A -1; AB B 1; AB Waste 0.5; Burn Waste -1",
        production="P AB; P Burn cost=3",
        orders="C B 10 1 price=10",
    ),
    # The 4 of solvent go in with each run and come back a period later: two runs of 4.
    "a recycle": worked(
        80,
        "",
        MADE,
        periods=3,
        late_penalty=0,
        recipes="AB A -1; AB Solvent -1; AB B 1; AB Solvent 1",
        production="P AB duration=1",
        inventory="P Solvent initial=4",
        orders="C B 10 1 price=10",
    ),
    # A unit takes 2 hours to make and 1 to ship, so 18 hours sell 6.
    "a shared resource": worked(
        60,
        "Resources.capacity resource_use",
        MADE,
        late_penalty=0,
        production="P AB",
        resources="Hours capacity=18",
        usage="Hours Production 2; Hours Arcs 1 item=B",
        orders="C B 10 1 price=10",
    ),
    # Both Usage rows select the arc, so a unit takes 3 and 12 sell 4.
    "usage adds up": worked(
        40,
        "",
        DIRECT,
        late_penalty=0,
        resources="Drums capacity=12",
        usage="Drums Arcs 1 node=S; Drums Arcs 2 item=A",
        orders=TEN,
    ),
    # One truck takes both materials and must carry 24, so 4 are left over: 200 − 30 − 4 × 2.
    "a shared truck": worked(
        162,
        "Resources.min_use Resources.fixed_cost used_switch used_minimum",
        supply="S A; S B",
        arcs="S W A; S W B; W C A; W C B",
        inventory="W A end_penalty=2",
        resources="Truck min_use=24 fixed_cost=30",
        usage="Truck Arcs 1 node=S",
        orders=f"{TEN}; C B 10 1 price=10",
    ),
}

_SIX_A_PERIOD = STORED | {"periods": 3, "late_penalty": 0, "supply": "S A capacity=6"}
_SOLD_OUT = {"arcs": "W C A", "late_penalty": 0, "orders": TEN}
HOLDING = {
    # 4 in stock and 6 bought in period 3 are all that can be sold then.
    "stock capacity": worked(
        100,
        "Inventory.capacity",
        _SIX_A_PERIOD,
        inventory="W A capacity=4",
        orders="C A 18 3 price=10",
    ),
    # The 5 B that must be there at the end leave room for 7 − 5 A: (2 + 6) × 10.
    "shared storage": worked(
        80,
        "Nodes.capacity shared_storage",
        _SIX_A_PERIOD,
        nodes="W warehouse capacity=7",
        inventory="W A; W B initial=5",
        orders="C A 18 3 price=10",
    ),
    # The 8 must still be there at the end, so nothing is sold; holding is 2 periods × 8.
    "the end target is the initial stock": worked(
        -16,
        "end_target Inventory.initial",
        _SOLD_OUT,
        periods=2,
        inventory="W A initial=8 holding_cost=1",
    ),
    # 8 × (10 − 3).
    "under the end target": worked(
        56, "Inventory.end_penalty", _SOLD_OUT, inventory="W A initial=8 end_penalty=3"
    ),
    # 10 are sold, and 14 − 10 − 1 are over the target: 100 − 9.
    "over the end target": worked(
        91,
        "Settings.end_penalty",
        _SOLD_OUT,
        end_penalty=3,
        inventory="W A initial=14 end_target=1",
    ),
    # Half of the 6 must stay, so 5 are sold.
    "safety stock": worked(
        50,
        "Inventory.safety_stock Inventory.keep_share safety_stock",
        _SOLD_OUT,
        inventory="W A initial=8 safety_stock=6 keep_share=0.5 end_penalty=0",
    ),
    # All 8 are sold in period 2, so 6 are missing at the end of that period alone: 80 − 6.
    "shortfall": worked(
        74,
        "Inventory.shortfall_penalty",
        _SOLD_OUT,
        periods=2,
        inventory="W A initial=8 safety_stock=6 shortfall_penalty=1 end_penalty=0",
    ),
    # All 8 are sold, and a quarter of 8 is missing: 80 − 2 × 3.
    "stock terms from Settings": worked(
        74,
        "Settings.keep_share Settings.shortfall_penalty",
        _SOLD_OUT,
        keep_share=0.25,
        shortfall_penalty=3,
        inventory="W A initial=8 safety_stock=8 end_penalty=0",
    ),
    # The overdue 3 arrive in period 1 and the 4 in period 2, at no cost; the 5 come too late.
    # 7 × 10, less 7 owed after period 1 and 3 after period 2.
    "pipeline": worked(
        60, "", _SOLD_OUT, periods=2, late_penalty=1, pipeline="W A 3 -2; W A 4 2; W A 5 3"
    ),
    # The goods must fill an order on arrival, and none is due yet.
    "pipeline at a customer": worked(
        None, "", DIRECT, periods=2, pipeline="C A 4 1", orders="C A 10 2 price=10"
    ),
}

_SLOW = DIRECT | {"periods": 4, "arcs": "S C A lead_time=3"}
"""Nothing arrives before period 4."""
_PROFILE = "steep 2 3; steep 3 5"
ORDERS = {
    # Goods are there in period 1 only, and the order is not due until period 2: 10 × 1 unfilled.
    "nothing is delivered early": worked(
        -10,
        "",
        DIRECT,
        periods=2,
        late_penalty=1,
        disruptions="Supply.capacity set 0 start=2",
        orders="C A 10 2 price=10",
    ),
    # Owed after period 1: 10; after 2 and 3: 15. 150 − 40.
    "overlapping orders": worked(
        110,
        "backlog Settings.late_penalty Sales.price",
        _SLOW,
        late_penalty=1,
        sales="C A price=10",
        orders="C A 10 1; C A 5 2",
    ),
    # The orders wait 3 periods at their own 0.5 and at Sales' 2: 200 − 15 − 60.
    "whose terms apply": worked(
        125,
        "own_order Orders.late_penalty Sales.late_penalty",
        _SLOW,
        late_penalty=3,
        sales="C A late_penalty=2",
        orders=f"{TEN} late_penalty=0.5; {TEN}",
    ),
    # The 10 there are go to the newer order, at 30; the older is owed twice: 300 − 20.
    "the dearer order is served first": worked(
        280,
        "",
        periods=2,
        late_penalty=1,
        arcs="W C A",
        pipeline="W A 10 2",
        orders=f"{TEN}; C A 10 2 price=30",
    ),
    # Waiting earns 100 − 3 × 10 × 9, so each is cancelled: for 5, for 7, and for 11.
    "cancelling": worked(
        -23,
        "Orders.cancel_penalty Sales.cancel_penalty Settings.cancel_penalty",
        _SLOW,
        late_penalty=9,
        cancel_penalty=11,
        arcs="S C A lead_time=3; S C2 A lead_time=3",
        sales="C A cancel_penalty=7",
        orders=f"{TEN} cancel_penalty=5; {TEN}; C2 A 10 1 price=10",
    ),
    # 9 of the 10 can come and none may be late; half an order cannot be cancelled.
    "an order is cancelled whole": worked(
        -5, "", DIRECT, cancel_penalty=5, supply="S A capacity=9", orders=TEN
    ),
    "blank penalties are hard": worked(None, "", _SLOW, orders=TEN),
    # Delivering loses 10 × (30 − 10), where cancelling would be free.
    "a firm order": worked(
        -200,
        "Orders.firm",
        DIRECT,
        late_penalty=0,
        cancel_penalty=0,
        supply="S A cost=30",
        orders=f"{TEN} firm=yes",
    ),
    # The factors are 1 (before the first row), 3 and 5: 100 − 10 × 0.5 × 9.
    "a late profile": worked(
        55,
        "Orders.late_profile",
        _SLOW,
        late_penalty=0.5,
        late_profiles=_PROFILE,
        orders=f"{TEN} late_profile=steep",
    ),
    # At the end of period 1 the first is 2 periods late: 3 + 5 + 5. The other pays 1 + 3 + 5.
    # 200 − 10 × 0.5 × 22.
    "an overdue order keeps its age": worked(
        90,
        "Sales.late_profile",
        _SLOW,
        late_penalty=0.5,
        late_profiles=_PROFILE,
        sales="C A late_profile=steep",
        orders=f"C A 10 0 price=10; {TEN}",
    ),
    # Only period 1's order counts.
    "an order after the horizon": worked(100, "", DIRECT, orders=f"{TEN}; C A 10 2 price=99"),
    # The customer takes 4 a period, the pipeline's 3 among them: 80 − 5 × 1 − 6 − 2.
    "customer capacity": worked(
        67,
        "Sales.capacity customer_capacity",
        DIRECT,
        periods=2,
        late_penalty=1,
        supply="S A cost=1",
        sales="C A capacity=4",
        pipeline="C A 3 1",
        orders=TEN,
    ),
}

_TWO_WAYS = DIRECT | {"arcs": "S C A; S C A mode=air cost=3", "orders": TEN}
STABILITY = {
    # Each unit moved from air to road saves 3 and is charged twice: 100 − 2 × 10 × 1.
    "change penalty": worked(
        80,
        "Settings.change_penalty ship_change",
        _TWO_WAYS,
        change_penalty=1,
        accepted="ship S A 1 10 to=C mode=air",
    ),
    # Period 1 still flies; period 2 need not: 200 − 30.
    "freeze": worked(
        170,
        "Settings.freeze freeze",
        _TWO_WAYS,
        periods=2,
        freeze=1,
        orders=f"{TEN}; C A 10 2 price=10",
        accepted="ship S A 1 10 to=C mode=air; ship S A 2 10 to=C mode=air",
    ),
    # Only 6 can fly, and the order may not be late, so 4 go by road: 100 − 18.
    "the freeze gives way no further than it must": worked(
        82,
        "",
        _TWO_WAYS,
        freeze=1,
        disruptions="Arcs.capacity set 6 mode=air",
        accepted="ship S A 1 10 to=C mode=air",
    ),
    # Dropping the accepted run of 10 saves 20 and is charged 10 × 0.5.
    "a changed run": worked(
        -5,
        "run_change",
        change_penalty=0.5,
        arcs="P C B",
        recipes="Brew B 1",
        production="P Brew cost=2",
        inventory="P B end_penalty=0",
        orders="C B 0 1",
        accepted="run P Brew 1 10",
    ),
}

RULES = TRANSPORT | BUYING | MAKING | HOLDING | ORDERS | STABILITY | FORMAT_2
