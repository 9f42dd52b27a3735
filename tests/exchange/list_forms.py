"""One building, written as a list in a random mix of the forms that planners use."""

import csv
import io
from collections import Counter
from typing import NamedTuple

import openpyxl
from openpyxl.styles import Font


class Run(NamedTuple):
    """A flow and its return, each of this length and with these fittings."""

    storey: str
    system: str
    medium_c: int
    dn: int
    length_m: float
    bends: int
    valves: int


DIAMETERS_MM = {25: 33.7, 32: 42.4, 40: 48.3, 50: 60.3, 80: 88.9}
INCHES = {25: '1"', 32: '1 1/4"', 40: '1 1/2"', 50: '2"', 80: '3"'}
RUNS = (
    Run("UG", "Kaltwasser", 6, 80, 12.5, 4, 2),
    Run("UG", "Kaltwasser", 6, 50, 31, 6, 0),
    Run("UG", "Sole", -8, 40, 18.25, 3, 1),
    Run("EG", "Sole", -8, 25, 0.75, 0, 1),
    Run("EG", "Heizung", 70, 32, 44, 9, 2),
    Run("EG", "Heizung", 70, 50, 7.5, 1, 0),
)
KEYS = ("tag", "system", "medium", "dn", "outer", "length", "count", "bends", "valves", "sum")
HEADINGS = [
    dict(zip(KEYS, line.split(";"), strict=True))
    for line in (
        "Pos;Anlage;Mediumtemperatur;DN;Außendurchmesser;Länge;Anzahl;Bögen;Absperrventile;Summe",
        "Strang;Medium;Vorlauf [°C];Dimension;Da;Rohrlänge;Stück;Bogen;Armaturen;Gesamt",
        "Tag;System;Medium temperature;Size;Outer diameter;Length;Count;Bends;Valves;Total",
        "N°;Réseau;Temp. fluide [°C];DN;Diamètre extérieur;Longueur;Nombre;Coudes;Vannes;Total",
        "N.;Rete;Temperatura fluido;DN;Diametro esterno;Lunghezza;Quantità;Curve;Valvole;Totale",
    )
]
FORMS = {
    "words": range(len(HEADINGS)),
    "temperature": ("column", "pair", "name", "heading"),
    "size": ("dn", "marked", "inch", "outer"),
    "unit": ("m", "stated m", "stated mm", "unstated mm", "in the cell", "format"),
    "pair": ("rows", "count", "count and total", "twice", "side by side"),
    "fittings": ("columns", "rows"),
    "sum": (False, True),
    "stray": (None, None, "not insulated", "hidden", "struck", "error"),
    "mark": ",.",
}


def building():
    """Metres, bends and valves by medium and diameter."""
    totals = Counter()
    for run in RUNS:
        for name in ("length_m", "bends", "valves"):
            totals[run.medium_c, DIAMETERS_MM[run.dn], name] += 2 * getattr(run, name)
    return +totals


def random_form(rng, container):
    """Without the mixes that no list can have, or that even a person could not tell apart."""
    form = {name: rng.choice(options) for name, options in FORMS.items()} | {"container": container}
    if container == "csv":
        form["unit"] = form["unit"].replace("format", "in the cell")
        form["stray"] = None if form["stray"] in ("hidden", "struck") else form["stray"]
    if form["pair"] in ("twice", "side by side", "count and total"):
        form["fittings"] = "rows"
    if form["pair"] == "count and total":
        form |= {"sum": True, "stray": None}
    if form["pair"] == "twice":
        form["size"] = "marked"
    return form


def _named(run, form):
    pair = {6: "6/12", -8: "-8/-4", 70: "70/55"}[run.medium_c]
    stated = pair if form["temperature"] == "pair" else run.medium_c
    name = f"{run.system} {pair if run.medium_c > 0 else '-8 °C'}"
    if form["temperature"] == "heading":
        return name, {}
    return name, {"system": name} if form["temperature"] == "name" else {
        "system": run.system,
        "medium": stated,
    }


def _size(run, form):
    return {
        "dn": run.dn,
        "marked": f"{'2x ' if form['pair'] == 'twice' else ''}DN {run.dn}",
        "inch": INCHES[run.dn],
        "outer": DIAMETERS_MM[run.dn],
    }[form["size"]]


def _length(metres, form):
    if form["unit"] == "in the cell":
        return f"{metres:g} m".replace(".", form["mark"])
    return round(1000 * metres) if form["unit"].endswith(("mm", "format")) else metres


def _rows(run, number, form):
    shared = _named(run, form)[1] | {"size": _size(run, form)}
    total_m = 2 * run.length_m if form["pair"] == "count and total" else run.length_m
    pipe = shared | {"tag": f"L{number}0", "length": _length(total_m, form)}
    if form["fittings"] == "columns":
        pipe |= {"bends": run.bends, "valves": run.valves}
    else:
        pipe["what"] = "Rohr"
    if form["pair"].startswith("count"):
        pipe["count"] = 2
    if form["pair"] == "side by side":
        pipe |= {"size_2": pipe["size"], "length_2": pipe["length"]}
    yield pipe
    if form["pair"] == "rows":
        yield pipe | {"tag": f"L{number}1"}
    if form["fittings"] == "rows":
        size = (
            str(shared["size"]).removeprefix("2x ") if form["pair"] == "twice" else shared["size"]
        )
        for what, count in (("Bogen 90°", run.bends), ("Kugelhahn", run.valves)):
            if count:
                yield shared | {"what": what, "size": size, "count": 2 * count}


def _table(runs, form):
    """Rows of cells, the columns of lengths, and the row that is no part of the building."""
    words, rows, heading = HEADINGS[form["words"]], [], None
    for number, run in enumerate(runs, 10 * RUNS.index(runs[0]) + 1):
        if form["temperature"] == "heading" and heading != (heading := _named(run, form)[0]):
            rows.append({"tag": heading})
        rows += _rows(run, number, form)
    stray = None
    if form["stray"]:
        stray = next(_rows(runs[-1]._replace(length_m=99), 99, form))
        if form["stray"] == "not insulated":
            stray["insulate"] = "nein"
        if form["stray"] == "error":
            stray["length"] = "#REF!"
        rows.append(stray)
    if form["sum"] and not stray:
        total_m = sum(2 * run.length_m for run in runs)
        is_doubled = form["pair"] in ("rows", "count", "count and total")
        length = _length(total_m if is_doubled else total_m / 2, form)
        rows.append({"tag": words["sum"], "length": length})
    unit = {"stated m": " [m]", "stated mm": " [mm]"}.get(form["unit"], "")
    size, length = words["outer" if form["size"] == "outer" else "dn"], words["length"] + unit
    labels = words | {"size": size, "length": length, "what": "Bauteil", "insulate": "Dämmung"}
    if form["pair"] == "side by side":
        labels |= {"size": f"{size} VL", "length": f"VL {length}"}
        labels |= {"size_2": f"{size} RL", "length_2": f"RL {length}"}
    order = [
        "tag",
        "what",
        "system",
        "medium",
        "size",
        "length",
        "size_2",
        "length_2",
        "count",
        "bends",
        "valves",
        "insulate",
    ]
    keys = [key for key in order if any(key in row for row in rows)]
    cells = [[labels[key] for key in keys], *([row.get(key) for key in keys] for row in rows)]
    lengths = [at for at, key in enumerate(keys) if key.startswith("length")]
    return cells, lengths, len(cells) if stray else None


def as_csv(form):
    out = io.StringIO()
    for row in _table(RUNS, form)[0]:
        texts = (f"{c:g}".replace(".", form["mark"]) if isinstance(c, float) else c for c in row)
        csv.writer(out, delimiter=";").writerow(texts)
    return out.getvalue().encode()


def as_workbook(form):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    storeys = {name: [run for run in RUNS if run.storey == name] for name in ("UG", "EG")}
    for name, runs in (storeys if form["container"] == "sheets" else {"Rohre": RUNS}).items():
        sheet = book.create_sheet(name)
        cells, lengths, stray = _table(runs, form)
        for row in cells:
            sheet.append(row)
        for row in sheet.iter_rows(min_row=2) if form["unit"] == "format" else ():
            for at in lengths:
                row[at].number_format = '0 "mm"'
        if form["stray"] == "hidden":
            sheet.row_dimensions[stray].hidden = True
        for cell in sheet[stray] if form["stray"] == "struck" else ():
            cell.font = Font(strike=True)
    book.save(out)
    return out.getvalue()
