"""What was read is told once, and a column raises a warning only where it may matter."""

from scxl.common.cells import Grid
from scxl.inputs.reading import read_grids

SHEETS = {
    "Settings": [("setting", "value"), ("format", 2), ("periods", 4), ("late_penalty", 1)],
    "Nodes": [("node", "type"), ("Mill", "supplier"), ("Shop", "customer")],
    "Arcs": [("from", "to", "material"), ("Mill", "Shop", "Oak")],
    "Supply": [("supplier", "material"), ("Mill", "Oak")],
}
MAPPING = ("table", "sheet", "heading", "column")
ORDERS = [
    ("customer", "material", "quantity", "due", "price", "Pos", "Gewicht"),
    ("Shop", "Oak", 4, 2, 9, 10, 2.5),
]


def reading(**sheets):
    found = read_grids(Grid(name, rows) for name, rows in (SHEETS | sheets).items() if rows)
    assert found.network, found.problems
    return found


def test_an_export_is_asked_for_penalties_only_if_a_heading_suggests_one():
    def warnings(**sheets):
        return " ".join(problem.message for problem in reading(**sheets).problems)

    mapping = [MAPPING, ("Orders", "VA05", None, None)]
    assert "Late penalty" in warnings(Orders=ORDERS)
    assert warnings(Mapping=mapping, VA05=ORDERS) == ""
    headed = [(*ORDERS[0][:-1], "Late penalty fee"), ORDERS[1]]
    assert "Late penalty" in warnings(Mapping=mapping, VA05=headed)
    unpriced = [(*row[:4], *row[5:]) for row in ORDERS]
    assert "has no Price (assumed: from Sales, else 0). " in warnings(
        Mapping=mapping, VA05=unpriced
    )


def test_a_grid_by_material_does_not_list_its_customer_as_both_used_and_missing():
    account = reading(Orders=[("due", "Oak"), (2, 4)]).account
    orders = {(e.finding, e.column): e.note for e in account if e.table == "Orders"}
    assert orders["columns used", ""] == "Material, Quantity, Due"
    assert "the only customer" in orders["column missing", "customer"]


def test_a_list_of_materials_that_holds_two_tables_has_no_column_both_used_and_not():
    found = reading(
        Orders=[row[:5] for row in ORDERS],
        Supply=None,
        Mapping=[MAPPING, ("Supply", "Parts", None, None), ("Materials", "Parts", "Kg", "size")],
        Parts=[("material", "supplier", "cost", "Kg", "Note"), ("Oak", "Mill", 1, 2, "dry")],
    )
    assert not found.problems
    assert [e.heading for e in found.account if e.finding == "column not used"] == ["Note"]
