"""The worked steps of an assessment. Formula numbers: "Leitfaden für Technische Isolierung"."""

from collections.abc import Iterator

from app.audit.model import Audit, Measure
from app.audit.results import Loss, Yearly
from app.audit.savings import FLANGE_M, VALVE_M
from app.audit.site import Measured, Site
from app.physics import costs
from app.sizing.common.step import Sheet, WorkedStep, apart, found, given, say
from app.sizing.common.terms import CELSIUS, W_M2K
from app.sizing.methods.heat.flow import HeatFlow
from app.sizing.methods.heat.worked import formula, heat_flow_steps


def factors(audit: Audit) -> tuple[float, float]:
    """f of formula 38 and b of formula 39."""
    life, interest = audit.service_life_years, audit.interest_percent
    return (
        costs.escalation_factor(life, interest, audit.escalation_percent),
        costs.capital_factor(life, interest, audit.maintenance_percent, audit.overheads_percent),
    )


def measured_steps(site: Site, measured: Measured, specific: float) -> list[WorkedStep]:
    ambient_c, h = site.bare.case.ambient_c, measured.h
    sheet = Sheet(say("assess.measured"), {"θ_a": given(ambient_c)})
    surface = apart(measured.surface_c, ambient_c)
    sheet.work("assess.mean", say("assess.clause", number="6.2.2"), "θ_s", surface, CELSIUS)
    parts = say("assess.h_parts", convection=h.total - (h.radiation or 0), radiation=h.radiation)
    sheet.work("heat.h", None, "h_a", found(h.total), W_M2K, parts)
    equation, unit = "q = {h_a}·|{θ_s} − {θ_a}|", "W/m²"
    if measured.diameter_mm is not None:
        sheet.figures["D"] = given(measured.diameter_mm / 1000)
        equation, unit = equation + "·π·{D}", "W/m"
    if site.component.hangers_percent:
        sheet.figures["z_A"] = given(site.component.hangers_percent / 100)
        equation += "·(1 + {z_A})"
    sheet.work("heat.flow", None, equation, found(specific), unit)
    return sheet.steps


def _watts(sheet: Sheet, site: Site, symbol: str, loss: Loss) -> None:
    component, extent = site.component, "L" if site.component.is_pipe else "A"
    sheet.figures |= {"q": found(loss.specific), extent: given(site.extent)}
    equation = f"{symbol} = {{q}}·{{{extent}}}"
    if site.fittings_m:
        sheet.figures |= {
            "n_F": given(component.bare_flanges),
            "n_A": given(component.bare_valves),
            "q_F": found(loss.fittings_w / site.fittings_m),
        }
        length = f"L_F = {FLANGE_M:g}·{{n_F}} + {VALVE_M:g}·{{n_A}}"
        clause = say("assess.clause", number="5.3.7")
        sheet.work("assess.equivalent", clause, length, given(site.fittings_m), "m")
        equation += " + {q_F}·{L_F}"
    sheet.work("assess.watts", None, equation, found(loss.watts), "W")


def _priced(sheet: Sheet, site: Site, yearly: Yearly, money: str) -> None:
    """From the figure Q, in kWh a year, on."""
    tariff = site.tariff
    if tariff.efficiency is None or yearly.bought_kwh is None:
        return
    efficiency, title = ("COP", "assess.electricity") if site.cold else ("η", "assess.fuel")
    sheet.figures[efficiency] = given(tariff.efficiency)
    sheet.work(title, None, f"Q_E = {{Q}}/{{{efficiency}}}", found(yearly.bought_kwh), "kWh/a")
    equation = f"{money} = {{Q_E}}·{{W}}"
    if yearly.co2_kg is not None:
        sheet.figures["e"] = given(tariff.co2_kg_kwh or 0)
        sheet.work("assess.co2", None, "m = {Q_E}·{e}", found(yearly.co2_kg), "kg/a")
        if tariff.co2_price_per_t:
            sheet.figures["P"] = given(tariff.co2_price_per_t)
            equation += " + {m}·{P}/1000"
    if yearly.money is not None:
        sheet.figures["W"] = given(tariff.price_per_kwh or 0)
        title, clause = ("assess.saving", formula(41)) if money == "E" else ("assess.cost", None)
        sheet.work(title, clause, equation, found(yearly.money), "{currency}/a")


def today_steps(site: Site, loss: Loss) -> Iterator[WorkedStep]:
    if site.fittings_m and site.component.insulated:
        yield from heat_flow_steps(site.bare, say("assess.bare_fittings"))
    sheet = Sheet(say("assess.today"), {"β": given(site.component.hours_per_year or 0)})
    _watts(sheet, site, "Φ_0", loss)
    sheet.work("assess.energy", None, "Q = {Φ_0}·{β}/1000", found(loss.yearly.kwh), "kWh/a")
    _priced(sheet, site, loss.yearly, "K_0")
    yield from sheet.steps


def after_steps(
    site: Site, run: HeatFlow | None, fittings: HeatFlow | None, after: Loss
) -> Iterator[WorkedStep]:
    if run:
        yield from heat_flow_steps(run, say("assess.after"))
    if fittings and fittings is not run:
        yield from heat_flow_steps(fittings, say("assess.covered_fittings"))
    sheet = Sheet(say("assess.economy"))
    _watts(sheet, site, "Φ", after)
    yield from sheet.steps


def economy_steps(
    site: Site,
    measure: Measure,
    before: Loss,
    after: Loss,
    saving: Yearly,
    payback: float | None,
    total: float | None,
) -> list[WorkedStep]:
    audit = site.survey.audit
    figures = {
        "Φ_0": apart(before.watts, after.watts, 1),
        "Φ": apart(after.watts, before.watts, 1),
        "β": given(site.component.hours_per_year or 0),
        "J": given(measure.investment or 0),
        "n": given(audit.service_life_years),
        "z": given(audit.interest_percent),
        "r": given(audit.maintenance_percent),
        "g": given(audit.overheads_percent),
    }
    sheet = Sheet(say("assess.economy"), figures)
    equation = "Q = ({Φ_0} − {Φ})·{β}/1000"
    sheet.work("assess.energy_saved", formula(41), equation, found(saving.kwh), "kWh/a")
    _priced(sheet, site, saving, "E")
    if payback is not None:
        sheet.work("assess.payback", formula(40), "n_RZ = {J}/{E}", found(payback), "a")
    if total is not None:
        rising, capital = factors(audit)
        note = say("assess.rise", rise=audit.escalation_percent, interest=audit.interest_percent)
        sheet.work("assess.rising", formula(38), "f", found(rising), "", note)
        equation = "b = 1/{n} + ({z} + {r} + {g})/100"
        sheet.work("assess.capital", formula(39), equation, found(capital), "1/a")
        sheet.work("assess.cost_after", None, "K", found(after.yearly.money or 0), "{currency}/a")
        equation = "K_ges = {f}·{K} + {b}·{J}"
        sheet.work("assess.total", formula(38), equation, found(total), "{currency}/a")
    return sheet.steps
