"""Which sheet, file or DataFrame is which table."""

from scxl.common.spelling import bare, is_slip, mentions
from scxl.schema.results import PLAN_TABLES
from scxl.schema.settings import FORMAT_VERSION
from scxl.schema.tables import SETTINGS, TABLES, tables_in

_TABLES = {bare(name): name for name in (SETTINGS, *TABLES)}
OTHER_FILES = (".tsv", ".txt", ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods")
"""What a folder may hold in place of a CSV file, from format 2."""
_PAGES = (
    *("Start", "Dashboard", "Schedule", "AllEvents", "Accept and roll"),
    *("Promise an order", "Compare scenarios", "Sweep a grid", "Stress test", "Promise"),
    *("PushedBack", "Problems", "Scenarios", "Compare", "OrderDifferences"),
    *("ActionDifferences", "Sweep", "Stress", "Outages", "xlwings.conf"),
    *("Hedge the news", "Hedge", "HedgeNews", "HedgeActions", "HedgeDifferences", "HedgeValue"),
    *("HedgeOutcomes", "HedgeRisks", "HedgePlans"),
)
"""The other sheets of a planner."""
_RESULTS = frozenset(map(bare, PLAN_TABLES))
_OTHER_NAMES = {
    "Disruptions": "disruption outages incidents störungen ausfälle perturbations",
    "Inventory": "stock stocks onhand stockonhand openingstock bestand bestände lagerbestand mb52",
    "Pipeline": "intransit goodsintransit inbound openpos purchaseorders bestellungen unterwegs",
    "Recipes": "bom boms billofmaterials stückliste stücklisten rezepte",
    "Sales": "prices pricelist preise preisliste",
    "Forecast": "prognose absatzplan prévisions",
    "Calendar": "holidays shutdowns feiertage werkskalender",
}


def also_called(sheet: str) -> str | None:
    """The table that people often call so."""
    named = (t for t, names in _OTHER_NAMES.items() if bare(sheet) in map(bare, names.split()))
    return None if nearly(sheet) else next(named, None)


def table_named(sheet: str, version: int = FORMAT_VERSION) -> str | None:
    table = _TABLES.get(bare(sheet))
    return table if table == SETTINGS or table in tables_in(version) else None


def nearly(sheet: str, version: int = FORMAT_VERSION) -> str | None:
    """The table that a sheet of another name may be meant for."""
    if table_named(sheet) or is_result(sheet) or sheet.startswith(("_", "Own ")):
        return None
    names = (SETTINGS, *tables_in(version))
    slips = (name for name in names if is_slip(sheet, name))
    return next(slips, None) or next((name for name in names if mentions(sheet, name)), None)


def is_result(sheet: str) -> bool:
    return bare(sheet) in _RESULTS


def is_output(sheet: str) -> bool:
    """Whether scxl fills this sheet of a planner."""
    return is_result(sheet) or sheet in _PAGES or sheet.startswith(("scxl.", "_"))
