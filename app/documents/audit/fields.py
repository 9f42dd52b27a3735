"""The fields of a survey sheet on paper: as they were answered, or blank."""

from typing import NamedTuple

from app.audit.model import Audit, Component, Measure
from app.audit.results import ComponentResult, MeasureResult
from app.audit.sheets import FIRST_SURVEY, SurveySheet, field_label, field_unit
from app.catalog.catalog import Catalog
from app.text.fields import Input, field_spec
from app.text.numbers import as_typed
from app.text.words import Words

_SHELVES = {"material": "materials", "barrier": "barriers", "jacket": "jackets", "series": "series"}
_OF_PIPES = {"series", "dn", "length_m", "bare_flanges", "bare_valves", "bends"}
_OF_INSULATION = {"material", "conductivity_w_mk", "thickness_mm", "jacket", "insulation_form"}
_READINGS = {"readings_along", "readings_around"}


class Answer(NamedTuple):
    label: str
    text: str
    long: bool = False


class Blank(NamedTuple):
    label: str
    hint: str
    unit: str
    kind: str
    """A `FieldSpec.kind`, "choice" or "readings"."""
    choices: tuple[str, ...]


def _says_nothing(part: Component, name: str) -> bool:
    """A default that nobody gave, or a value left over from another kind of component."""
    value = getattr(part, name)
    unused = {"name", "loss_from", *_READINGS} | ({"area_m2"} if part.is_pipe else _OF_PIPES)
    if not part.insulated:
        unused |= _OF_INSULATION
    if part.material != "own":
        unused.add("conductivity_w_mk")
    if part.dn is None:
        unused.add("series")
    if value is False:
        return name != "insulated"
    untouched = value == Component.model_fields[name].default and value in (0, "own")
    return name in unused or untouched


def _text(part: Input, name: str, catalog: Catalog, t: Words) -> str:
    value, spec = getattr(part, name), field_spec(type(part), name)
    if name in _SHELVES:
        entry = catalog.shelf(_SHELVES[name]).get(value)
        return t.name(entry.name) if entry else str(value)
    if spec.choices:
        return t(f"option.{name}.{value}")
    if not spec.numeric:
        return t.value(value).capitalize() if spec.type is bool else t.value(value)
    decimals = len(as_typed(value, ".").partition(".")[2].rstrip("0"))
    number = str(value) if name == "dn" else t.number(value, decimals)
    return f"{number}\u00a0{field_unit(type(part), name, t)}".strip()


def answers(sheet: SurveySheet, part: Input, catalog: Catalog, t: Words) -> list[Answer]:
    """The answered fields. Numbers keep all the digits that were typed."""
    names = [
        name
        for name in sheet.fields
        if getattr(part, name) not in (None, "")
        and not (isinstance(part, Component) and _says_nothing(part, name))
    ]
    if sheet is FIRST_SURVEY:
        groups = {
            t("audit_report.category"): [n for n in names if not n.startswith("sign_")],
            t("audit_report.signs"): [n for n in names if n.startswith("sign_")],
        }
        return [
            Answer(label, "; ".join(field_label(name, t) for name in group), long=True)
            for label, group in groups.items()
            if group
        ]
    found = [(name, _text(part, name, catalog, t)) for name in names]
    return [
        Answer(field_label(name, t), text, len(text) > 40 or "\n" in text) for name, text in found
    ]


def readings(result: ComponentResult, t: Words) -> list[Answer]:
    """As they were typed, where they cannot be read as numbers."""
    part, taken = result.component, result.readings
    series = {"readings_along": part.readings_along, "readings_around": part.readings_around}
    found = []
    if taken:
        for name, values in zip(series, (taken.along, taken.around), strict=True):
            series[name] = "; ".join(map(t.number, values)) + "\u00a0°C" if values else ""
        found.append(Answer(t("audit_report.mean"), f"{t.number(taken.mean_c, 1)}\u00a0°C"))
        if taken.representative_around is not None:
            point = t("audit_report.point_around", n=taken.representative_around + 1)
            found.append(Answer(t("audit_report.representative"), point))
        elif taken.representative is not None:
            point = t("audit_report.point", n=taken.representative + 1, mean=taken.along_mean_c)
            found.append(Answer(t("audit_report.representative"), point))
    return found + [Answer(field_label(n, t), text, True) for n, text in series.items() if text]


def losses(result: ComponentResult, t: Words) -> list[Answer]:
    loss = result.today
    if loss is None:
        return []
    year, measured = loss.yearly, result.source == "measured"
    bought = "audit_report.bought_power" if result.cold else "audit_report.bought_fuel"
    amounts = (
        ("audit_report.specific", loss.specific, 1, result.unit),
        ("audit_report.watts", loss.watts, 0, "W"),
        ("audit_report.fittings", loss.fittings_w or None, 0, "W"),
        ("audit_report.surface", loss.surface_c, 1, "°C"),
        (
            "audit_report.calculated_surface",
            result.calculated_surface_c if measured else None,
            1,
            "°C",
        ),
        ("audit_report.dew_point", result.dew_point_c if result.cold else None, 1, "°C"),
        ("audit_result.energy", year.kwh, 0, "kWh/a"),
        (bought, year.bought_kwh, 0, "kWh/a"),
        ("audit_result.money", year.money, 0, f"{t.currency}/a"),
        ("audit_result.co2", year.co2_kg, 0, "kg/a"),
    )
    return [Answer(t("audit_report.source"), t(f"option.loss_from.{result.source}"))] + [
        Answer(t(key), f"{t.number(value, digits)}\u00a0{unit}")
        for key, value, digits, unit in amounts
        if value is not None
    ]


def build_up(component: ComponentResult, result: MeasureResult, catalog: Catalog, t: Words) -> str:
    """What a variant's title leaves out, and the state after it."""
    part, measure, after = component.component, result.measure, result.after
    names = ("barrier", "jacket") if component.cold else ("jacket",)
    said = [f"{field_label(name, t)}: {_text(measure, name, catalog, t)}" for name in names]
    if part.is_pipe and (part.bare_flanges or part.bare_valves):
        covers = measure.covers_fittings
        said.append(t("audit_report.with_fittings" if covers else "audit_report.without_fittings"))
    if result.floor_mm is not None:
        said.append(t("audit_report.floor", mm=result.floor_mm))
    if after:
        said.append(
            t(
                "audit_report.after",
                flow=after.specific,
                unit=component.unit,
                surface=after.surface_c,
            )
        )
    return " · ".join(said)


def blanks(sheet: SurveySheet, t: Words) -> list[Blank]:
    topic = {Audit: "audit", Component: "component", Measure: "measure"}[sheet.model]
    found = []
    for name in sheet.fields:
        spec = field_spec(sheet.model, name)
        hints = (f"hint.{topic}.{name}", f"hint.{name}")
        hint = next((t(key) for key in hints if t.has(key)), "")
        kind = "choice" if spec.choices else "readings" if name in _READINGS else spec.kind
        found.append(
            Blank(
                field_label(name, t),
                t(f"audit_sheets.{name}") if kind == "readings" else hint,
                field_unit(sheet.model, name, t),
                kind,
                tuple(t(f"option.{name}.{value}") for value in spec.choices),
            )
        )
    return found
