"""The example projects: two made-up office buildings, one Swiss and one German."""

import csv

from app.catalog.catalog import DATA, Catalog
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan, price_key
from app.sizing.services import new_section
from app.text.words import Words

_PLACES = {
    **dict.fromkeys(("Steigzone Süd", "Schacht"), "cavity"),
    **dict.fromkeys(("Hohldecke Büros", "Zwischendecke Flur", "Zwischendecke Büros"), "ceiling"),
}
_SERVICES = {"Trinkwasser kalt": "drinking_cold", "Heizung": "heating"}
_MATERIALS = {"Elastomer": "fef", "Mineralwolle": "mineral_wool_class"}
_SERIES = {"Stahl": "steel_welded", "Kupfer": "copper", "Edelstahl": "stainless_press"}

# The guide's table 2.2-2. Its prices date from 2004: an example, never a default.
_ECONOMICS = {
    "economics_adopted": True,
    "energy_price_per_kwh": 0.11,
    "prices_per_m": {price_key(60.3, s): p for s, p in ((30, 71.5), (40, 81.85), (50, 93.35))},
}


def _pipe(row: dict[str, str]) -> Pipe:
    return Pipe.model_validate(
        {
            "tag": row["Leitung"],
            "series": "steel_welded" if row["DN"] else "copper",
            "dn": row["DN"] or None,
            "outer_diameter_mm": row["Aussendurchmesser"] or None,
            "length_m": row["Länge"],
            "vertical": row["Ort"].startswith("Steigzone"),
            "bends": row["Bogen"],
            "branches": row["Abzweiger"],
            "reducers": row["Reduktionen"],
            "flanges": row["Flansche"],
            "valves": row["Armaturen"],
        }
    )


def _section(rows: list[dict[str, str]], extra: dict[str, object]) -> SectionPlan:
    system, room = rows[0]["System"], rows[0]["Ort"]
    fields = {
        "name": f"{system}, {room}",
        "system": system,
        "room": room,
        "service": "chilled",
        "medium_c": rows[0]["Mediumtemperatur"],
        "ambient_c": rows[0]["Lufttemperatur"],
        "rh_percent": rows[0]["Luftfeuchte"],
        "place": _PLACES.get(room, "visible"),
        "jacket": "pvc",
    }
    return SectionPlan(Section.model_validate(fields | extra), tuple(map(_pipe, rows)))


def example_plan(catalog: Catalog, t: Words) -> Plan:
    """Five sections; the last is the guide's economics example."""
    rooms: dict[str, list[dict[str, str]]] = {}
    with (DATA / "buerohaus.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            rooms.setdefault(row["Ort"], []).append(row)
    *first, last = rooms.values()
    project = Project(
        name=t("example.name"),
        number=t("example.number"),
        client=t("example.client"),
        site=t("example.site"),
        planner=t("example.planner"),
        language=t.language,
    )
    sections = (*(_section(rows, {}) for rows in first), _section(last, _ECONOMICS))
    return Plan(project, catalog, sections)


def _german_pipe(row: dict[str, str], catalog: Catalog) -> Pipe:
    series, size = _SERIES[row["Werkstoff"]], row["Dimension"]
    outer_mm = None if size.startswith("DN") else float(size.partition("x")[0])
    sold = catalog.series[series].by_diameter(outer_mm) if outer_mm else None
    dn = sold.dn if sold else size.removeprefix("DN ")
    return Pipe.model_validate(
        {
            "tag": row["Leitung"],
            "series": series,
            "dn": dn,
            "outer_diameter_mm": None if dn else outer_mm,
            "length_m": row["Länge"].replace(",", "."),
            "bends": row["Bögen"],
            "branches": row["Abzweige"],
            "flanges": row["Flansche"],
            "valves": row["Armaturen"],
        }
    )


def _german_section(rows: list[dict[str, str]], catalog: Catalog) -> SectionPlan:
    first = rows[0]
    fields = {
        "name": f"{first['Anlage']}, {first['Ort']}",
        "system": first["Anlage"],
        "room": first["Ort"],
        "service": _SERVICES.get(first["Anlage"], "chilled"),
        "medium_c": float(first["Mediumtemperatur"].partition("/")[0]),
        "ambient_c": float(first["Lufttemperatur"]),
        "rh_percent": float(first["Luftfeuchte"]),
        "place": _PLACES.get(first["Ort"], "visible"),
        "material": _MATERIALS[first["Dämmstoff"]],
    }
    pipes = tuple(_german_pipe(row, catalog) for row in rows)
    return SectionPlan(new_section(fields, "DE", catalog), pipes)


def german_example_plan(catalog: Catalog, t: Words) -> Plan:
    """Seven sections of chilled water, drinking water and heating, by the German minimums."""
    groups: dict[tuple[str, str], list[dict[str, str]]] = {}
    with (DATA / "verwaltung-de.csv").open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file, delimiter=";"):
            groups.setdefault((row["Anlage"], row["Ort"]), []).append(row)
    project = Project(
        name=t("example.german.name"),
        number=t("example.german.number"),
        client=t("example.client"),
        site=t("example.site"),
        planner=t("example.planner"),
        country="DE",
        language=t.language,
    )
    return Plan(project, catalog, tuple(_german_section(rows, catalog) for rows in groups.values()))
