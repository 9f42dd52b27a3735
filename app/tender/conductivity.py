"""The conductivity that a tender demands: at 0 °C, or as near to that as the curve is known."""

from app.catalog.entries import Conductivity, Material
from app.text.words import Words


def _value(curve: Conductivity, t: Words) -> str:
    value = round(curve.at(curve.nearest_c(0)), 4)
    return t.number(value, None if value == round(value, 3) else 4)


def _with_temperature(curve: Conductivity, t: Words) -> str:
    if at_c := curve.nearest_c(0):
        return t("tender.conductivity.edge", value=_value(curve, t), at=at_c)
    return t("tender.conductivity.zero", value=_value(curve, t))


def demanded_conductivity(material: Material, t: Words) -> tuple[str, str]:
    """The item's label, as a key under `tender.item`, and its text."""
    one, two = material.conductivity, material.two_layer_conductivity
    if any(curve.nearest_c(0) for curve in material.curves.values()):
        text = _with_temperature(one, t)
        if two:
            text = t("tender.conductivity.both", one=text, two=_with_temperature(two, t))
        return "conductivity_elsewhere", text
    text = t("tender.conductivity", value=_value(one, t))
    if two:
        text = t("tender.conductivity.two", one=text, value=_value(two, t))
    return "conductivity", text
