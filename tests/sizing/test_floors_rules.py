from app.catalog.catalog import builtin_catalog
from app.sizing.explanation.pipe import worked_steps
from app.sizing.model import Pipe, Section
from app.sizing.section.steps import size_section


def sized(**fields):
    section = Section(
        **{"name": "S", "ambient_c": 20, "rh_percent": 50, "medium_c": 10, "cooled": False} | fields
    )
    result = size_section(
        section,
        [Pipe(dn=100, set_thickness_mm=fields.get("material") and 13, reason="thin")],
        builtin_catalog(),
    )
    assert worked_steps(result, result.pipes[0])
    return result.pipes[0]


def test_a_legal_minimum_is_a_floor_that_a_planner_cannot_undercut():
    assert sized(material="fef", barrier="none").thickness_mm == 13
    pipe = sized(material="fef", barrier="none", legal_rule="at_cold_indoors")
    assert (pipe.thickness_mm, pipe.governed_by) == (32, "legal")


def test_a_standstill_is_a_floor():
    frost = {"frost_air_c": -10, "bridges": "usual", "jacket": "metal_dusty"}
    pipe = sized(standstill_hours=100, **frost)  # Table 2.3.3-1: 60 mm last only 91 h.
    assert (pipe.thickness_mm > 60, pipe.governed_by) == (True, "frost")
    assert sized(standstill_hours=2000, **frost).thickness_mm is None
    assert sized(standstill_hours=10).thickness_mm is None
