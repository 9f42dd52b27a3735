"""The conductivity that a tender demands: at the material's own temperature, or else at 0 °C."""

from app.catalog.entries import Conductivity, Material
from app.text.words import Words


def _value(curve: Conductivity, t: Words, wanted_c: float = 0) -> str:
    value = round(curve.at(curve.nearest_c(wanted_c)), 4)
    return t.number(value, None if value == round(value, 3) else 4)


def _with_temperature(curve: Conductivity, t: Words, wanted_c: float) -> str:
    """As near to the temperature wanted as the curve is known."""
    at_c = curve.nearest_c(wanted_c)
    return t("tender.conductivity.at", value=_value(curve, t, wanted_c), at=at_c)


def demanded_conductivity(material: Material, t: Words) -> tuple[str, str]:
    """The item's label, as a key under `tender.item`, and its text."""
    one, two = material.conductivity, material.two_layer_conductivity
    wanted_c = material.demanded_at_c or 0
    if wanted_c or any(curve.nearest_c(0) for curve in material.curves.values()):
        text = _with_temperature(one, t, wanted_c)
        if two:
            text = t("tender.conductivity.both", one=text, two=_with_temperature(two, t, wanted_c))
        return "conductivity_elsewhere", text
    text = t("tender.conductivity", value=_value(one, t))
    if two:
        text = t("tender.conductivity.two", one=text, value=_value(two, t))
    return "conductivity", text
