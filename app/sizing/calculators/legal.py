"""A legal minimum thickness, for the material in hand."""

from pydantic import Field

from app.catalog.catalog import Catalog, pick
from app.catalog.entries import DiameterMm
from app.catalog.legal import Share
from app.sizing.calculators import legal_report as equivalent_report
from app.sizing.calculators.calculator import OWN, Calculator, Group, Shelf
from app.sizing.calculators.legal_report import InsulantWMk
from app.sizing.calculators.report import Column, Listing, Output, Report
from app.sizing.methods.heat.case import PipeWallMm
from app.sizing.methods.legal.minimum import (
    LegalMinimum,
    LegalRule,
    band_text,
    legal_minimum,
    rule_notices,
)
from app.text.fields import Input, Line
from app.text.problems import InputError
from app.text.words import Message


class LegalInput(Input):
    legal_rule: LegalRule
    series: Line = Field("steel_welded", description='A catalogue key, or "own".')
    outer_diameter_mm: DiameterMm
    dn: int | None = Field(None, ge=1, le=5000, description='Of an "own" pipe.')
    pipe_wall_mm: PipeWallMm | None = Field(None, description='Of an "own" pipe.')
    material: Line = Field("pir", description='A catalogue key, or "own".')
    conductivity_w_mk: InsulantWMk | None = None


def _dn_and_bore(inputs: LegalInput, catalog: Catalog) -> tuple[int | None, float | None]:
    outer_mm, dn, wall_mm = inputs.outer_diameter_mm, inputs.dn, inputs.pipe_wall_mm
    if inputs.series != OWN:
        size = pick(catalog.series, inputs.series, "series").by_diameter(outer_mm)
        dn, wall_mm = (size.dn, size.wall_mm) if size else (None, None)
    elif wall_mm and 2 * wall_mm >= outer_mm:
        raise InputError("wall_fills_pipe", "pipe_wall_mm")
    elif dn and not outer_mm / 2.5 <= dn <= 1.25 * outer_mm:
        raise InputError("legal_dn_unfit", "dn", dn=dn, diameter=outer_mm)
    return dn, outer_mm - 2 * wall_mm if wall_mm else None


def _cell(cell: float | Share, measure: str) -> float | Message:
    if not isinstance(cell, Share):
        return cell
    fraction = str(cell.times) if cell.over == 1 else f"{cell.times}/{cell.over}"
    return Message(f"legal.share.{measure}", {"fraction": fraction, "most": cell.most_mm})


def _table(minimum: LegalMinimum) -> Listing:
    table = minimum.table
    better = {"better_class": table.better_mm} if table.better_mm else {}
    rules = {**table.rules, **better}
    rows = [
        (band_text(table, band), *(_cell(cell, table.measure) for cell in cells))
        for band, cells in enumerate(zip(*rules.values(), strict=True))
    ]
    columns = (Column("pipe_size"), *(Column(f"{rule}_mm", "mm") for rule in rules))
    # The open band of such a table is Kaltplan's stand-in, and not the source's.
    rows = rows[:-1] if table.has_ranges else rows
    marked = minimum.band if minimum.band < len(rows) else None
    return Listing(f"legal_{table.key}", columns, rows, marked)


def run(inputs: LegalInput, catalog: Catalog) -> Report:
    material = equivalent_report.material_of(inputs.material, inputs.conductivity_w_mk, catalog)
    dn, bore_mm = _dn_and_bore(inputs, catalog)
    minimum = legal_minimum(
        inputs.legal_rule, inputs.outer_diameter_mm, material, dn=dn, inner_diameter_mm=bore_mm
    )
    table, equal = minimum.table, minimum.equivalence
    converted = table.converts or equal.conductivity_w_mk > table.conductivity_w_mk
    values = {
        "band": band_text(table, minimum.band),
        "thickness": round(minimum.table_mm, 1),
        "holds": minimum.holds_for,
        "outcome": equivalent_report.outcome(equal),
    }
    return Report(
        outputs=(
            *equivalent_report.thicknesses(equal),
            Output("table_mm", minimum.table_mm, "mm", 1),
            Output("conductivity_w_mk", equal.conductivity_w_mk, "W/(m·K)", 4),
        ),
        verdict=Message("legal.verdict.table" if converted else "legal.verdict.class", values),
        steps=minimum.steps,
        notices=(
            *equivalent_report.shortfall(equal),
            *minimum.notices,
            *rule_notices(inputs.legal_rule, material),
        ),
        build_up=equivalent_report.build_up(equal),
        listings=(_table(minimum),),
    )


CALCULATOR = Calculator(
    key="legal",
    order=70,
    model=LegalInput,
    run=run,
    example={"legal_rule": "de_cold", "outer_diameter_mm": 60.3, "material": "fef"},
    by_country={
        "AT": {"legal_rule": "at_cold_indoors"},
        "CH": {"legal_rule": "ch_heating", "material": "pir"},
    },
    groups=(
        Group("legal.group.rule", ("legal_rule",)),
        Group("legal.group.pipe", ("series", "outer_diameter_mm", "dn", "pipe_wall_mm")),
        Group("legal.group.material", ("material", "conductivity_w_mk")),
    ),
    when={
        "dn": {"series": (OWN,)},
        "pipe_wall_mm": {"series": (OWN,)},
        "conductivity_w_mk": {"material": (OWN,)},
    },
    shelves={"series": Shelf("series", (OWN,)), "material": Shelf("materials", (OWN,))},
    topic="legal",
)
