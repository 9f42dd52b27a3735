"""What only the whole model tells: which elements are piping, and which wrap a pipe."""

from collections import defaultdict

from app.exchange.ifc.elements import PIPES, Element

_CERTAIN_ALONE = ("valves", "pumps", "strainers", "vents")
"""An architect's proxy may be called "Winkel" or "Bogen", but hardly one of these."""


def _middle(pipe: Element) -> tuple[float, ...]:
    points = [point for line in pipe.axis_m for point in line]
    return tuple(round((min(c) + max(c)) / 2 + 1e-4, 2) for c in zip(*points, strict=True))


def _mark_wrappers(pipes: list[Element]) -> None:
    """A segment around another is insulation if it fits tightly, or if anything calls it so."""
    places = defaultdict(list)
    for pipe in pipes:
        if pipe.axis_m and "geometry" in pipe.diameters_mm:
            places[_middle(pipe)].append(pipe)
    for group in places.values():
        inner = min(group, key=lambda pipe: pipe.diameters_mm["geometry"])
        inner_mm = inner.diameters_mm["geometry"]
        for pipe in group:
            fits = -0.5 <= pipe.bore_mm - inner_mm <= 3
            is_wider = pipe.diameters_mm["geometry"] >= inner_mm + 12
            if is_wider and (fits or pipe.mentions_insulation) and pipe.vertical == inner.vertical:
                pipe.kind = "insulation"


def sort_out(elements: list[Element]) -> list[Element]:
    """Settles the kinds in place, and drops the building's own elements."""
    for element in elements:
        if (
            element.is_proxy
            and element.kind in PIPES
            and not (element.systems or element.neighbours)
        ):
            element.kind = "other_fitting"
    pipes = [element for element in elements if element.kind in PIPES]
    _mark_wrappers(pipes)
    wet = {name for pipe in pipes for name in pipe.systems}
    dry = {name for e in elements if e.entity == "IfcDuctSegment" for name in e.systems} - wet
    piping = {
        e.id for e in elements if e.kind in PIPES or (e.kind != "not_piping" and not e.by_name)
    }
    kept = []
    for element in elements:
        belongs = not (wet.isdisjoint(element.systems) and piping.isdisjoint(element.neighbours))
        if belongs and element.kind == "not_piping":
            if not element.entity.startswith(("IfcDuct", "IfcCable")):
                element.kind = "equipment"
        elif not belongs and element.by_name and not dry.isdisjoint(element.systems):
            element.kind = element.kind if element.kind in PIPES else "not_piping"
        elif not belongs and element.entity == "IfcCovering":
            continue
        elif not belongs and element.is_proxy and element.kind not in _CERTAIN_ALONE:
            element.kind = "other_fitting" if element.systems else "not_piping"
        kept.append(element)
    return kept
