"""The example project: a made-up office building."""

import csv

from app.catalog.catalog import DATA, Catalog
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan, price_key
from app.text.words import Words

_PLACES = {"Steigzone Süd": "cavity", "Hohldecke Büros": "ceiling"}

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
