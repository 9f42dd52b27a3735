"""A solved `Target` as a `Report`."""

from collections.abc import Iterator, Sequence

from app.sizing.calculators.heat import report as heat_report
from app.sizing.calculators.report import Column, Curve, Listing, Output, Plot, Report
from app.sizing.common.notices import Notice, info, warning
from app.sizing.common.step import Figure, Sheet, WorkedStep, given, say
from app.sizing.common.terms import CELSIUS
from app.sizing.methods.heat.target import Solution, Target
from app.sizing.methods.heat.temperature_change import Course, course
from app.sizing.methods.heat.worked import formula, heat_flow_steps
from app.sizing.methods.heat.worked_change import change_steps
from app.text.words import Message

_PLOT_POINTS = 16
_CHANGE = Column("medium_change_k", "K", 2)
_SURFACE = Column("surface_c", CELSIUS, 2)


def _judged(target: Target) -> Column:
    flow = heat_report.flow_column(target.case)
    return {"flow": flow, "change": _CHANGE}.get(target.goal, _SURFACE)


def _course(target: Target, thickness_mm: float) -> Course | None:
    if target.passage is None:
        return None
    return course(target.case_at(thickness_mm), target.passage, target.catalog)


def _value(target: Target, thickness_mm: float) -> float:
    if changing := _course(target, thickness_mm):
        return changing.change_k
    result = target.flow_at(thickness_mm)
    return abs(result.flow) if target.goal == "flow" else result.surface_c


def _demand(target: Target) -> Message:
    goal = "surface_floor" if target.goal == "surface" and target.is_floor else target.goal
    return Message(f"target.demand.{goal}", {"limit": target.limit, "unit": _judged(target).unit})


def _verdict(target: Target, solution: Solution) -> Message:
    key = "sold" if solution.sold_mm else "exact"
    if not solution.exact_mm:
        key = "never" if solution.exact_mm is None else "bare"
    values = {"demand": _demand(target), "exact": solution.exact_mm, "sold": solution.sold_mm}
    return Message(f"target.verdict.{key}", values)


def _steps(target: Target, solution: Solution) -> Iterator[WorkedStep]:
    sheet = Sheet(say("target.part"))
    sheet.state("target.demand", None, _verdict(target, solution))
    if solution.exact_mm:
        flat = target.case.geometry == "wall"
        clause = formula((36 if flat else 37) if target.goal in ("flow", "change") else 35)
        exact = Figure(solution.exact_mm, 1)
        sheet.work("target.exact", clause, "s", exact, "mm", say("target.how"))
    if solution.sold_mm:
        sheet.work("target.sold", None, "s_L", given(solution.sold_mm), "mm")
    yield from sheet.steps
    for mm in dict.fromkeys((solution.exact_mm or 0, solution.sold_mm or solution.exact_mm or 0)):
        part = say("target.at", thickness=mm) if mm else say("target.bare")
        yield from heat_flow_steps(target.flow_at(mm), part)
        if changing := _course(target, mm):
            yield from change_steps(changing, part)


def _listings(target: Target, solution: Solution, sizes_mm: Sequence[float]) -> tuple[Listing, ...]:
    columns = [Column("thickness_mm", "mm"), heat_report.flow_column(target.case), _SURFACE]
    columns += [*([_CHANGE] if target.passage else []), Column("target_met")]
    rows = []
    for mm in (0, *sizes_mm):
        result, change = target.flow_at(mm), [_value(target, mm)] if target.passage else []
        rows.append((mm, abs(result.flow), result.surface_c, *change, target.met_by(mm)))
    chosen = 0 if solution.exact_mm == 0 else solution.sold_mm
    marked = next((index for index, row in enumerate(rows) if row[0] == chosen), None)
    return (Listing("target_sizes", tuple(columns), rows, marked),) if sizes_mm else ()


def _plots(target: Target, solution: Solution) -> tuple[Plot, ...]:
    """From a third of the exact thickness, since the bare object would dwarf the rest."""
    if not solution.exact_mm:
        return ()
    exact_mm, judged = solution.exact_mm, _judged(target)
    first, last = exact_mm / 3, max(2 * exact_mm, 1.1 * (solution.sold_mm or 0))
    spread = (first * (last / first) ** (i / _PLOT_POINTS) for i in range(_PLOT_POINTS + 1))
    values = {mm: _value(target, mm) for mm in sorted({*spread, exact_mm})}
    name = Message(f"output.{judged.name}")
    limit = Message("output.dew_point_c" if target.goal == "dry" else "target.plot.limit")
    shown_mm = solution.sold_mm or exact_mm
    return (
        Plot(
            Message("target.plot.title", {"name": name}),
            Message("chart.thickness"),
            Message("target.plot.axis", {"name": name, "unit": judged.unit}),
            (
                Curve(name, list(values.items())),
                Curve(limit, [(first, target.limit), (last, target.limit)]),
            ),
            marks=(
                (Message("drawing.mm", {"mm": shown_mm}), (shown_mm, _value(target, shown_mm))),
            ),
            bands=((Message("target.plot.missed"), first, exact_mm),),
        ),
    )


def _caveats(target: Target, solution: Solution) -> Iterator[Notice]:
    if solution.exact_mm is None:
        return
    if solution.exact_mm == 0:
        yield info("target_bare_surface")
    elif target.goal == "dry":
        yield info("target_no_reserve")
    if target.goal == "surface" and target.case.surface.wind_m_s:
        yield warning("target_wind_helps")
    if target.goal == "surface" and not target.is_floor:
        yield info("target_touch")


def target_report(target: Target, solution: Solution, sizes_mm: Sequence[float]) -> Report:
    """Its figures are those of the size sold, else of the exact thickness, else bare."""
    shown_mm = solution.sold_mm or solution.exact_mm or 0
    result, changing = target.flow_at(shown_mm), _course(target, shown_mm)
    exact = Output("exact_mm", solution.exact_mm, "mm", 1)
    sold = Output("sold_mm", solution.sold_mm, "mm")
    outputs = [sold, exact] if solution.sold_mm else [exact, sold]
    if changing:
        outputs.append(Output(_CHANGE.name, changing.change_k, _CHANGE.unit, _CHANGE.decimals))
    own = changing.notices(target.catalog) if changing else result.notices
    return Report(
        outputs=(*outputs, *heat_report.heat_outputs(result)),
        verdict=_verdict(target, solution),
        steps=tuple(_steps(target, solution)),
        notices=(*solution.notices, *own, *_caveats(target, solution)),
        build_up=heat_report.build_up(result),
        plots=_plots(target, solution),
        listings=_listings(target, solution, sizes_mm),
    )
