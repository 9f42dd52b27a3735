"""The guide's economics example, and changes to it."""

from app.catalog.catalog import builtin_catalog
from app.sizing.model import Pipe, Section, price_key
from app.sizing.section.steps import size_section

CATALOG = builtin_catalog()
HUMID = {"ambient_c": 25, "rh_percent": 80}


def prices(by_thickness, diameter_mm=60.3):
    """The section fields that adopt step 4."""
    return {
        "economics_adopted": True,
        "energy_price_per_kwh": 0.11,
        "prices_per_m": {price_key(diameter_mm, s): price for s, price in by_thickness.items()},
    }


TABLE_2_2_2 = prices({30: 71.5, 40: 81.85, 50: 93.35})


def sized(pipes=({"dn": 50},), altitude_m=0, **changes):
    """DN 50 at -20 °C in 20 °C / 60 %: PIR, s_d 100 m, a non-metal jacket, 8760 h."""
    fields = {"name": "Brine", "ambient_c": 20, "rh_percent": 60, "medium_c": -20} | changes
    return size_section(Section(**fields), [Pipe(**pipe) for pipe in pipes], CATALOG, altitude_m)


def one(pipe=None, **changes):
    return sized([pipe or {"dn": 50}], **changes).pipes[0]


def codes(section):
    return {finding.notice.code for finding in section.findings}
