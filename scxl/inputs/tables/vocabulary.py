"""What exports call our columns: in English and German, and in SAP and Oracle."""

from functools import cache

from scxl.common.cells import Cell
from scxl.common.spelling import bare
from scxl.inputs.tables.headers import heading_key
from scxl.schema.tables import TABLES

_SITE = "site, location, location id, plant, plant code, warehouse, werk, werks, standort, lager"
_SITE += ", organization, organization code, org, facility"
_HEADINGS = {
    "order": "order no, order number, order id, sales order, so, so number, sales document, "
    "sales doc, sd document, document, vbeln, auftrag, auftragsnummer, auftragsnr, "
    "verkaufsbeleg, beleg, belegnummer",
    "customer": "ship to, ship to party, ship to name, sold to, sold to party, sold to pt, "
    "customer name, customer no, customer number, customer id, client, account, party name, "
    "kunnr, kunag, kunwe, kunde, kundennummer, kundennr, warenempfänger, auftraggeber",
    "material": "item, item no, item number, item id, item code, ordered item, inventory item, "
    "segment1, sku, product, product id, product code, part, part no, part number, article, "
    "material no, material number, component, matnr, idnrk, artikel, artikelnummer, artikelnr, "
    "materialnummer, komponente",
    "quantity": "open qty, open quantity, offene menge, remaining quantity, "
    "outstanding quantity, reste à livrer, qty, order qty, "
    "order quantity, ordered quantity, ordered qty, unit quantity, units, volume, demand, "
    "forecast, kwmeng, menge, auftragsmenge, bestellmenge",
    "due": "due date, requested date, request date, requested delivery date, req dlv dt, "
    "delivery date, deliv date, need by, need by date, required date, promise date, "
    "schedule ship date, ship date, vdatu, edatu, wunschlieferdatum, wunschtermin, lieferdatum, "
    "liefertermin, termin, fällig, date, datum",
    "price": "unit price, net price, selling price, unit selling price, sales price, netpr, "
    "preis, nettopreis, einzelpreis, verkaufspreis",
    "cost": "unit cost, net price, unit price, price, purchase price, rate, freight, "
    "freight rate, netpr, kosten, preis, nettopreis, einkaufspreis, fracht",
    "capacity": "max qty, max quantity, maximum, max, limit, daily capacity, kapazität, "
    "höchstmenge",
    "lead_time": "transit time, transit days, transit, transport time, tpt, tpt day cnt, days, "
    "intransit time, plifz, laufzeit, lieferzeit, transportzeit, transportdauer",
    "duration": "lead time, cycle time, run time, processing time, dauer, durchlaufzeit",
    "initial": "on hand, on hand qty, on hand quantity, stock, opening stock, unrestricted, "
    "quantity, qty, labst, bestand, lagerbestand, frei verwendbar",
    "safety_stock": "min stock, minimum stock, eisbe, sicherheitsbestand, mindestbestand",
    "holding_cost": "storage cost, carrying cost, lagerkosten",
    "min_purchase": "moq, min order qty, minimum order quantity, size minimum, bstmi, "
    "mindestbestellmenge, mindestmenge",
    "multiple": "size multiple, lot size, rounding value, pack size, bstrf, rundungswert",
    "arrives": "eta, arrival, arrival date, expected date, delivery date, due date, "
    "promised date, eindt, ankunft, lieferdatum, liefertermin",
    "supplier": "vendor, vendor name, vendor no, supplier name, lifnr, lieferant, kreditor",
    "from": "origin, source, ship from, origin port, orig port cd, von, quelle, abgangsort",
    "to": "destination, ship to, destination port, dest port cd, nach, ziel, zielort",
    "mode": "transport mode, mode of transport, ship method, shipping type, vsart, versandart",
    "ref": "reference, po, po number, purchase order, container, vessel, ebeln, bestellung",
    "recipe": "bom, bill of materials, assembly, parent, operation, stlnr, rezept, stückliste",
    "start": "from date, start date, valid from, date, week, beginn, von, datum",
    "end": "to date, end date, valid to, until, ende, bis",
    "node": _SITE,
    "plant": _SITE,
}
"""The likelier heading stands first."""
_REMARKS = (
    "note comment remark description text memo reason why info carrier forwarder rep owner "
    "planner buyer contact author source status region country name bemerkung kommentar notiz "
    "beschreibung bezeichnung spediteur vertreter"
)


@cache
def usual_headings(table: str) -> dict[str, tuple[str, int]]:
    """By heading, as headings are compared: the column that it often is, and its rank for that."""
    found: dict[str, tuple[str, int]] = {}
    for column in TABLES[table].columns if table in TABLES and table != "Mapping" else ():
        for rank, heading in enumerate(_HEADINGS.get(column.name, "").split(", ")):
            found.setdefault(bare(heading), (column.name, rank))
    return {heading: meant for heading, meant in found.items() if heading}


def is_remark(heading: Cell) -> bool:
    """Whether a heading announces words about a row, which no plan needs."""
    return any(word in heading_key(heading) for word in _REMARKS.split())
