"""A small valid input as rows of cells, and the ways to hand it to the reader."""

import csv
import io
import zipfile
from copy import deepcopy
from datetime import date

import xlsxwriter

from scxl.common.cells import CellError, Grid, Percent
from scxl.inputs.reading import read_grids

_TABLES = {
    "Settings": [["setting", "value"], ["periods", 40], ["start", date(2027, 3, 1)]],
    "Nodes": [
        ["node", "type"],
        ["Mine", "supplier"],
        ["Works", "plant"],
        ["Depot", "warehouse"],
        ["Shop", "customer"],
    ],
    "Arcs": [
        ["from", "to", "mode", "material", "lead_time", "cost", "capacity"],
        ["Mine", "Works", "rail", "Quartz", 2, 0.5, 5000],
        ["Works", "Depot", "truck", "Silicone", 1, 1.25, None],
        ["Depot", "Shop", "truck", "Silicone", 1, 2, 3000],
    ],
    "Supply": [["supplier", "material", "cost", "capacity"], ["Mine", "Quartz", 3.5, 4000]],
    "Inventory": [["node", "material", "initial", "capacity"], ["Depot", "Silicone", 100, 9000]],
    "Recipes": [
        ["recipe", "material", "quantity"],
        ["Refine", "Quartz", -1.5],
        ["Refine", "Silicone", 1],
    ],
    "Production": [["plant", "recipe", "capacity"], ["Works", "Refine", 2500]],
    "Orders": [
        ["order", "customer", "material", "quantity", "due", "price"],
        ["SO-1", "Shop", "Silicone", 1250, 4, 12.5],
        ["SO-2", "Shop", "Silicone", 2400.5, 25, 14],
    ],
    "Disruptions": [
        ["name", "what", "node", "start", "end", "change", "value"],
        ["Fire", "Production.capacity", "Works", 3, 20, "multiply", 0.5],
    ],
}


def tables(**replaced):
    """None removes a table."""
    return {name: rows for name, rows in deepcopy(_TABLES | replaced).items() if rows is not None}


_COMPANY = {
    "Nodes": """node,type,group
        Mine,supplier,
        Works,plant,"Sites, Süd"
        Depot,warehouse,Sites
        Shop,customer,Shops
        Kiosk,customer,Shops""",
    "Materials": "material,group,size,disposal_cost\nQuartz,Raw,0.5,\nSilicone,Goods,2,0.25",
    "Lanes": """from,to,mode,materials,lead_time,cost,capacity,truck_size,truck_cost
        Works,Depot,truck,Goods,1,0.5,8000,33,120
        Depot,Shops,truck,,2,0.75,,,""",
    "Arcs": "from,to,mode,material,lead_time,cost,multiple\nMine,Works,rail,Quartz,2,0.5,25",
    "Supply": "supplier,material,cost,capacity,multiple\nMine,Quartz,3.5,4000,50",
    "Inventory": "node,material,initial,capacity\nSites,all,,9000\nDepot,Silicone,100,",
    "Production": "plant,recipe,capacity,multiple,yield\nWorks,Refine,2500,10,0.95",
    "Sales": """customer,material,price,late_penalty,max_late,lost_penalty,whole,priority
        Shops,Goods,11,0.5,3,4,no,2""",
    "Orders": """order,customer,material,quantity,due,price,max_late,lost_penalty,whole,priority
        SO-1,Shop,Silicone,1250,9,12.5,2,6,yes,1
        SO-2,Kiosk,Silicone,2400.5,25,14,,,,""",
    "Forecast": "customer,material,start,end,quantity\nShop,Silicone,8,14,1500",
    "Pipeline": """node,material,quantity,arrives,ref,from,mode,scenario,work_left
        Works,Quartz,200,3,V-7,Mine,rail,,
        Works,Silicone,20,2,,,,Rush,1""",
    "Resources": "resource,capacity,overtime,overtime_cost\nKiln,900,0.25,1.5",
    "Usage": "resource,table,node,item,amount,during,setup\nKiln,Production,Sites,Goods,1,yes,5",
    "Calendar": """activity,node,days,start,end
        make,Sites,"Sat, Sun",,
        ,Depot,,15,16""",
    "Mapping": "table,sheet,heading,column,keep\nOrders,Orders,Menge,quantity,\n"
    "Usage,,table,,Production",
    "InUse": "resource,start,end,amount\nKiln,1,2,20",
    "Disruptions": """name,what,node,ref,start,end,change,value,days
        Fire,Production.capacity,Sites,,3,20,multiply,0.5,Mon
        Storm,site closed,Depot,,5,6,,,
        Vessel,shipment late,,V-7,,,,2,""",
    "Odds": "scenario,probability,known\ncurrent,1,3",
}


def company(**replaced):
    """A format 2 input that fills every table and column that the format brought."""
    typed = {
        name: [list(map(_typed, row)) for row in csv.reader(map(str.strip, text.splitlines()))]
        for name, text in _COMPANY.items()
    }
    return with_settings(tables(**typed | replaced), format=2)


def _typed(text):
    return float(text) if text[:1].isdigit() else text or None


def put(given, table, row, /, **cells):
    """Sets cells of a data row, counted from 1, adding the row and the columns as needed."""
    rows = given[table]
    rows[0] += [name for name in cells if name not in rows[0]]
    rows += [[] for _ in range(row + 1 - len(rows))]
    for each in rows:
        each += [None] * (len(rows[0]) - len(each))
    for name, cell in cells.items():
        rows[row][rows[0].index(name)] = cell
    return given


def changed(table, row=1, **cells):
    return put(tables(), table, row, **cells)


def with_settings(given, **settings):
    kept = [row for row in given["Settings"] if row[0] not in settings]
    return given | {"Settings": [*kept, *map(list, settings.items())]}


def reading(given, **options):
    grids = [rows if isinstance(rows, Grid) else Grid(name, rows) for name, rows in given.items()]
    return read_grids(grids, **options)


def network_of(outcome):
    outcome = reading(outcome) if isinstance(outcome, dict) else outcome
    assert outcome.network is not None, "\n".join(map(str, outcome.problems))
    return outcome.network


def only(outcome, severity="error"):
    """The one problem, as text."""
    outcome = reading(outcome) if isinstance(outcome, dict) else outcome
    assert [problem.severity for problem in outcome.problems] == [severity], outcome.problems
    assert (outcome.network is None) == (severity == "error")
    return str(outcome.problems[0])


def clean():
    return network_of(tables())


def csv_text(rows, delimiter=",", newline="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(rows)
    return text.getvalue()


def folder(path, given, encoding="utf-8", **dialect):
    """A table may also be the text or the bytes of its file."""
    path.mkdir(exist_ok=True)
    for name, rows in given.items():
        data = csv_text(rows, **dialect) if isinstance(rows, list) else rows
        (path / f"{name}.csv").write_bytes(data.encode(encoding) if isinstance(data, str) else data)
    return path


def workbook(path, given, finish=None, **options):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd", **options}) as book:
        percent = book.add_format({"num_format": "0%"})
        for name, rows in given.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if isinstance(cell, CellError):
                        sheet.write_formula(r, c, "=NA()", None, cell.text)
                    else:
                        sheet.write(r, c, cell, *([percent] if isinstance(cell, Percent) else []))
        if finish:
            finish(book, book.get_worksheet_by_name("Orders"))
    return path


ORDERS_PART = f"xl/worksheets/sheet{list(_TABLES).index('Orders') + 1}.xml"


def rezip(path, change, part=ORDERS_PART):
    with zipfile.ZipFile(path) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    edited = change(parts[part])
    assert edited != parts[part]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name, data in (parts | {part: edited}).items():
            new.writestr(name, data)
    return path


DAMAGED_XML = {
    "cut short": lambda xml: xml[:-9],
    "empty": lambda xml: b"",
    "zeros": lambda xml: bytes(len(xml)),
    "stray byte": lambda xml: xml.replace(b"xmlns=", b"\xffxmlns=", 1),
    "unknown encoding": lambda xml: xml.replace(b"UTF-8", b"UTF-9", 1),
    "entities": lambda xml: xml.replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>', 1),
}
"""Changes for `rezip`."""


def _listed_as(**wrong):
    def damage(path, part):
        with zipfile.ZipFile(path, "a") as package:
            for attribute, value in wrong.items():
                setattr(package.getinfo(part), attribute, value)
            package.writestr("touched", "")

    return damage


def _scrambled(method):
    def damage(path, part):
        with zipfile.ZipFile(path) as old:
            parts = {name: old.read(name) for name in old.namelist()}
        with zipfile.ZipFile(path, "w", method) as new:
            for name, data in parts.items():
                new.writestr(name, data)
            start = new.getinfo(part).header_offset + zipfile.sizeFileHeader + len(part)
        with path.open("r+b") as file:
            file.seek(start + 4)
            file.write(b"\xff" * 40)

    return damage


DAMAGED_ZIP = {
    "wrong checksum": _listed_as(CRC=1),
    "past the end": _listed_as(compress_type=0, compress_size=900_000, file_size=900_000),
    "unknown method": _listed_as(compress_type=99),
    "encrypted": _listed_as(flag_bits=1),
    "scrambled deflate": _scrambled(zipfile.ZIP_DEFLATED),
    "scrambled bzip2": _scrambled(zipfile.ZIP_BZIP2),
    "scrambled lzma": _scrambled(zipfile.ZIP_LZMA),
}
"""Each takes a workbook's path and the name of a part."""
