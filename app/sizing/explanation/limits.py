"""The two limits of step 2, as far as a pipe and a flat surface work them alike.

`layer` is the formula of the thickness over the conductivity, in which the two differ.
"""

from collections.abc import Callable

from app.physics import air
from app.physics.arrays import ZERO_CELSIUS_K
from app.physics.diffusion import JOINT_FACTOR, PERCENT_PER_YEAR
from app.sizing.common import terms
from app.sizing.common.step import Figure, Sheet, apart, found, given, say
from app.sizing.common.terms import CELSIUS, W_M2K, equations, table
from app.sizing.explanation.figures import dew_point
from app.sizing.section.step1_basis import Basis
from app.sizing.section.step2_protection import Protection
from app.text.words import Message

DRY_H = "h_a = 0.75·1.5·(({θ_a} − {θ_τ})/{D′})^[0.25] + " + terms.radiation("{ε}", "{T_τ}")


def dry_coefficient(sheet: Sheet, basis: Basis, h_w_m2k: float, *notes: Message) -> None:
    """In still air, with the surface at the dew point."""
    sheet.figures |= {
        "θ_τ": dew_point(basis),
        "T_τ": terms.kelvin(basis.dew_point_c),
        "ε": given(basis.jacket.emissivity),
    }
    sheet.work("h_condensation", equations(4, 8, 9), DRY_H, found(h_w_m2k), W_M2K, *notes)


def exact_limit(sheet: Sheet, source: Message, layer: str, limit: Figure) -> None:
    """Störkmann's heat balance, which starts from the dew point."""
    balance = "{θ_τ} − ({θ_a} − {θ_τ})·{h_a}·" + layer
    if limit.value <= -ZERO_CELSIUS_K:
        balance = f"max(−{ZERO_CELSIUS_K}; {balance})"
    note = say("elastomer.no_reserve")
    sheet.work("condensation_limit", source, f"θ_c = {balance}", limit, CELSIUS, note)


def limit_with_reserve(sheet: Sheet, basis: Basis, layer: str, limit: Figure) -> None:
    """The balance of the guide's tables, which starts from the air's temperature."""
    balance = "{θ_a} − ({θ_a} − {θ_τ})·{h_a}·" + layer
    if limit.value >= basis.dew_point_c:
        balance = f"min({{θ_τ}}; {balance})"
    elif limit.value <= -ZERO_CELSIUS_K:
        balance = f"max(−{ZERO_CELSIUS_K}; {balance})"
    reserve = say("reserve", reserve=basis.section.ambient_c - basis.dew_point_c)
    sheet.work("condensation_limit", say("as_tables"), f"θ_c = {balance}", limit, CELSIUS, reserve)


def vapour_tight(sheet: Sheet) -> None:
    sheet.state("moisture_limit", table("4.1-1"), say("vapour_tight"))


def vapour_resistance(
    sheet: Sheet, basis: Basis, mu: float, paths: str, value: float, unit: str
) -> None:
    """`paths` is the formula of the air layers that barrier and insulation are worth."""
    sheet.figures |= {
        "s_d": given(basis.barrier.nominal_sd_m),
        "μ": given(mu),
        "λ_DL": given(round(basis.air_permeability_mg_mhpa, 4)),
    }
    equation = f"r_D = ({paths})/{{λ_DL}}"
    sheet.work("vapour_resistance", equations(15, 16, 17), equation, found(value), unit)


def shell(sheet: Sheet, basis: Basis, mu: float, floor: Protection, cell: tuple[int, int]) -> None:
    """The vapour resistance and the volume of a pipe's insulation."""
    paths = f"{JOINT_FACTOR}·{{s_d}}/(π·{{D′}}) + {{μ}}·ln({{D}}/{{d}})/(2·π)"
    vapour_resistance(sheet, basis, mu, paths, floor.vapour_resistance[cell], "m·h·Pa/mg")
    volume = found(floor.volume_dm3_m[cell])
    sheet.work("volume", None, "V = 1000·π·{s}·({d} + {s})", volume, "dm³/m")


def moisture_limit(
    sheet: Sheet, basis: Basis, volume: str, allowed_pa: float, limit: Callable[[], Figure]
) -> None:
    """The drop of vapour pressure that is allowed, and the medium temperature that has it.

    `limit` is asked for only where there is such a temperature.
    """
    pressure = basis.vapour_pressure_pa
    sheet.figures |= {
        "F": given(basis.section.moisture_limit_percent),
        "n_F": given(basis.section.moisture_years),
    }
    drop = f"Δp = {{F}}·{volume}·{{r_D}}/({PERCENT_PER_YEAR}·{{n_F}})"
    if allowed_pa >= pressure:
        unlimited = say("no_moisture_limit", pressure=pressure)
        sheet.work("allowed_drop", equations(18, 19), drop, found(allowed_pa), "Pa", unlimited)
        return
    allowed = apart(allowed_pa, pressure, found(allowed_pa).decimals)
    sheet.work("allowed_drop", equations(18, 19), drop, allowed, "Pa")
    sheet.figures["p"] = apart(pressure, allowed_pa, found(pressure).decimals)
    frozen = pressure - allowed_pa < air.PRESSURE_AT_0C_PA
    equation = f"θ_F = {terms.saturation_temperature('({p} − {Δp})', frozen)}"
    title = "moisture_limit_ice" if frozen else "moisture_limit"
    sheet.work(title, table("5.6-2"), equation, limit(), CELSIUS)
