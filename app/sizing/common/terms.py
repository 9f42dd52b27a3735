"""The clauses, figures and pieces of formula that the worked steps of a pipe share."""

from app.catalog.entries import Conductivity
from app.physics import air
from app.physics.arrays import ZERO_CELSIUS_K
from app.sizing.common.step import Figure, given, say
from app.text.words import Message

CELSIUS, W_MK, W_M2K = "°C", "W/(m·K)", "W/(m²·K)"


def equations(*numbers: int) -> Message:
    return say("equation", numbers=tuple(f"({number})" for number in numbers))


def table(number: str) -> Message:
    return say("table", number=number)


def magnus(over_ice: bool) -> tuple[float, float]:
    return air.OVER_ICE if over_ice else air.OVER_WATER


def saturation_temperature(pressure: str, over_ice: bool) -> str:
    a, b = magnus(over_ice)
    log = f"ln({pressure}/{air.PRESSURE_AT_0C_PA})"
    return f"{b}·{log}/({a} − {log})"


def radiation(emissivity: str, surface: str) -> str:
    """Eq. (9), factored as `physics.surface.radiation` has it."""
    return f"{emissivity}·5.67·10^[−8]·({{T_a}}^[2] + {surface}^[2])·({{T_a}} + {surface})"


def kelvin(celsius: float) -> Figure:
    return Figure(float(celsius) + ZERO_CELSIUS_K, 2)


def conductivity_figures(conductivity: Conductivity) -> dict[str, Figure]:
    """A polynomial or a table has none; `worked_curve` brings its own."""
    if conductivity.lambda_0_w_mk is None:
        return {}
    return {"λ_0": given(conductivity.lambda_0_w_mk), "b": given(conductivity.b_per_k)}
