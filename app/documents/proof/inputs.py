"""A section's inputs as the proof lists them: each with its symbol and where it comes from."""

from collections.abc import Iterator
from typing import NamedTuple, get_args

from app.catalog.catalog import builtin_catalog
from app.catalog.entries import Conductivity
from app.catalog.legal import rule_name
from app.catalog.tables import PRINTED_MOISTURE
from app.physics.pipe import BARE_PIPE_EMISSIVITY
from app.sizing.common.curve import coefficient
from app.sizing.common.step import given
from app.sizing.model import Proposable, Section
from app.sizing.section.results import SizedSection
from app.sizing.section.step1_basis import Basis
from app.sizing.section.step2_protection import section_outside
from app.sizing.section.step2_year import hours_unit, months_text
from app.sizing.section.year_air import YearAir
from app.sizing.services import starting_values
from app.text.fields import field_spec
from app.text.words import Words

_POWERS = ("", "·θ", "·θ²", "·θ³", "·θ⁴", "·θ⁵")
_ECONOMICS = {
    "service_life_years": "n",
    "interest_percent": "z",
    "maintenance_percent": "r",
    "overheads_percent": "g",
    "disposal_percent": "e",
    "escalation_percent": "",
}


class InputRow(NamedTuple):
    label: str
    name: str = ""
    """What was typed or picked; it may be the user's text."""
    values: str = ""
    """Symbols and numbers, in our own words."""
    source: str = ""


def _value(symbol: str, value: float, unit: str, t: Words) -> str:
    text = f"{given(value).text(t)} {unit}".rstrip()
    return (f"{symbol} = {text}" if symbol else text).replace(" ", "\u00a0")


def origin(section: Section, field: str, t: Words) -> str:
    """Who has chosen the value: the planner, or Kaltplan by its proposal or its default."""
    is_derived = field in ("energy_rule", "legal_rule") and getattr(section, field) is None
    if field in section.proposed or (section.service and is_derived):
        return t("proof.proposed")
    is_default = getattr(section, field) == Section.model_fields[field].default
    if field in ("cooled", "surface_rule") and section.service:
        is_default = getattr(section, field) == starting_values(section.service)[field]
    stated = section.service and field in get_args(Proposable)
    return t("proof.default" if is_default and not stated else "proof.entered")


def _entered(section: Section, field: str, symbol: str, t: Words) -> InputRow:
    value = _value(symbol, getattr(section, field), field_spec(Section, field).unit, t)
    return InputRow(t(f"field.{field}"), "", value, origin(section, field, t))


def chosen(section: Section, field: str, text: str, t: Words) -> InputRow:
    return InputRow(t(f"field.{field}"), text, "", origin(section, field, t))


def _whereabouts(section: Section, t: Words) -> Iterator[InputRow]:
    for field, text in (("system", section.system), ("room", section.room)):
        if text:
            yield chosen(section, field, text, t)


def _year(basis: Basis, year: YearAir, t: Words) -> Iterator[InputRow]:
    section, source, entered = basis.section, year.source, t("proof.entered")
    named = t("worked.year.named", name=source.name, file=source.file_name).removesuffix(".")
    yield InputRow(t("field.climate_year"), named, "", source.source or entered)
    if section.room_c is not None:
        yield _entered(section, "room_c", "", t)
    hours = _value("t", section.hours_per_year, "h/a", t)
    yield InputRow(t("proof.months"), t.value(months_text(year)), hours, entered)
    if section.wet_hours_allowed is not None:
        allowed = f"{t.number(section.wet_hours_allowed)} {t.value(hours_unit(year))}"
        yield InputRow(t("field.wet_hours_allowed"), allowed, "", entered)


def _conditions(basis: Basis, t: Words) -> Iterator[InputRow]:
    section = basis.section
    for field, text in (
        ("service", section.service and t(f"service.{section.service}")),
        ("place", t(f"place.{section.place}")),
    ):
        if text:
            yield chosen(section, field, text, t)
    if section.place == "outdoors" and section.frost_measure:
        yield chosen(
            section, "frost_measure", t(f"option.frost_measure.{section.frost_measure}"), t
        )
    if basis.year:
        yield from _year(basis, basis.year, t)
    for field, symbol, counts in (
        ("ambient_c", "θ_a", not basis.year),
        ("rh_percent", "φ", not (basis.is_warm or basis.year)),
        ("mean_ambient_c", "", section.mean_ambient_c is not None and not basis.year),
        ("medium_c", "θ_i", True),
        ("warm_medium_c", "", section.changes_over and section.warm_medium_c is not None),
    ):
        if counts:
            yield _entered(section, field, symbol, t)
    if not basis.is_warm:
        yield chosen(section, "cooled", t.value(section.cooled), t)
    if not basis.year:
        yield _entered(section, "hours_per_year", "t", t)
    yield _entered(section, "wind_m_s", "w", t)


def _curve(curve: Conductivity, t: Words) -> str:
    if curve.lambda_0_w_mk is not None:
        at_zero = _value("λ_0", curve.lambda_0_w_mk, "W/(m·K)", t)
        return f"{at_zero}, {_value('b', curve.b_per_k, '1/K', t)}"
    if curve.table:
        points = (t("curve.point", value=given(lam).text(t), at=at) for at, lam in curve.table)
        return t("curve.table", points="; ".join(points))
    terms = " ".join(
        f"{'−' if a < 0 else '+'}\u00a0{coefficient(abs(a)).text(t)}{power}"
        for a, power in zip(curve.polynomial or (), _POWERS, strict=False)
    )
    low_c, high_c = curve.range_c
    return t("curve.polynomial", terms=terms.removeprefix("+\u00a0"), low=low_c, high=high_c)


def _sourced(section: Section, field: str, source: str, t: Words) -> str:
    """Who has chosen a catalogue entry, and where its values come from."""
    return "; ".join(filter(None, (origin(section, field, t), source)))


def _material(basis: Basis, t: Words) -> Iterator[InputRow]:
    material = basis.material
    curves = [_curve(c, t) for c in (material.conductivity, material.two_layer_conductivity) if c]
    source = _sourced(basis.section, "material", material.source, t)
    yield InputRow(t("field.material"), t.name(material.name), curves[0], source)
    if basis.section.two_layers and material.family == "pir":
        yield chosen(basis.section, "two_layers", t("yes"), t)
    for curve in curves[1:]:
        yield InputRow(t("proof.two_layers", mm=material.max_layer_mm), "", curve, material.source)
    if basis.is_warm:
        return
    pir = builtin_catalog().materials["pir"]
    fitted = (material.family, material.mu) == (pir.family, pir.mu)
    yield InputRow(
        t("proof.mu"),
        "",
        t("proof.vapour_tight") if material.mu is None else _value("μ", material.mu, "", t),
        t("proof.mu_fitted") if fitted else material.source,
    )


def _system(basis: Basis, t: Words) -> Iterator[InputRow]:
    section, jacket = basis.section, basis.jacket
    has_one = basis.is_warm or jacket.emissivity == jacket.energy_emissivity
    bare = _value("ε_r", BARE_PIPE_EMISSIVITY, "", t)
    for field, entry, values in (
        ("barrier", basis.barrier, _value("s_d", basis.barrier.nominal_sd_m, "m", t)),
        (
            "jacket",
            jacket,
            t(
                "proof.emissivity" if has_one else "proof.emissivities",
                dry=jacket.emissivity,
                energy=jacket.energy_emissivity,
            ),
        ),
        ("supports", basis.support, _value("λ_z", basis.support.surcharge_w_mk, "W/(m·K)", t)),
        ("bridges", basis.bridges, f"{_value('wbr', basis.bridges.bare_percent, '%', t)}, {bare}"),
    ):
        if not (field == "barrier" and basis.is_warm and basis.barrier.kind == "none"):
            source = _sourced(section, field, entry.source, t)
            yield InputRow(t(f"field.{field}"), t.name(entry.name), values, source)
    if basis.bedding_mm:
        yield _entered(section, "bedding_mm", "", t)
    if basis.is_warm:
        return
    is_usual = (section.moisture_limit_percent, section.moisture_years) == PRINTED_MOISTURE
    moisture = t("proof.moisture", limit=section.moisture_limit_percent, n=section.moisture_years)
    yield InputRow(
        t("field.moisture_limit_percent"),
        "",
        moisture,
        t("proof.default" if is_usual else "proof.entered"),
    )
    yield InputRow(
        t("proof.permeability"),
        "",
        _value("λ_DL", round(basis.air_permeability_mg_mhpa, 4), "mg/(m·h·Pa)", t),
        t("proof.permeability_source", altitude=basis.altitude_m),
    )


def _option_rows(sized: SizedSection, t: Words) -> Iterator[InputRow]:
    basis, section = sized.basis, sized.section
    if not (basis.is_warm or basis.year):
        yield chosen(section, "protection_method", t(f"option.protection_method.{sized.method}"), t)
    if basis.by_heat_balance:
        outside, material = section_outside(basis), basis.material
        yield chosen(section, "surface_rule", t(f"option.surface_rule.{outside.rule}"), t)
        yield chosen(section, "crowded", t.value(outside.crowded), t)
        tolerance = t("tender.mm", value=material.tolerance_mm)
        yield InputRow(t("field.tolerance_mm"), tolerance, "", material.source)
        if basis.is_screwed:
            yield chosen(section, "screw_depth_mm", t("tender.mm", value=basis.screw_depth_mm), t)
    if not basis.is_warm:
        yield chosen(section, "energy_rule", t(f"option.energy_rule.{basis.energy_rule}"), t)
    for requirement in sized.requirements:
        if not requirement.missing:
            source = origin(section, requirement.fields[0], t)
            yield InputRow(t.value(requirement.name), t.value(requirement.text), "", source)
    for season in basis.seasons:
        reason, rule = season.section.legal_waiver, season.section.legal_rule or season.usual_rule
        if reason and rule:
            text = t("proof.waived", rule=rule_name(rule, basis.catalog), reason=reason)
            yield InputRow(t("field.legal_rule"), text, "", t("proof.entered"))


def _economics(sized: SizedSection, t: Words) -> Iterator[InputRow]:
    section = sized.section
    if any(sizing.economics for sizing in sized.sizings):
        price = _value("P_E", section.energy_price_per_kwh or 0, f"{t.currency}/kWh", t)
        yield InputRow(t("field.energy_price_per_kwh"), "", price, t("proof.entered"))
        yield from (_entered(section, field, symbol, t) for field, symbol in _ECONOMICS.items())


def input_rows(sized: SizedSection, t: Words) -> list[InputRow]:
    """Those of step 4 only where it has prices to compare."""
    basis = sized.basis
    return [
        *_whereabouts(basis.section, t),
        *_conditions(basis, t),
        *_material(basis, t),
        *_system(basis, t),
        *_economics(sized, t),
    ]


class Inputs(NamedTuple):
    """All of a section's inputs, in the blocks that sections may have in common."""

    whereabouts: tuple[InputRow, ...]
    conditions: tuple[InputRow, ...]
    system: tuple[InputRow, ...]
    rules: tuple[InputRow, ...]
    """The prices' premises, the methods chosen, further requirements and waivers."""


def section_inputs(sized: SizedSection, t: Words) -> Inputs:
    basis = sized.basis
    return Inputs(
        tuple(_whereabouts(basis.section, t)),
        tuple(_conditions(basis, t)),
        (*_material(basis, t), *_system(basis, t)),
        (*_economics(sized, t), *_option_rows(sized, t)),
    )
