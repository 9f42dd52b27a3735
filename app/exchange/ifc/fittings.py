"""Finding the pipe segment that each fitting is counted with."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from app.exchange.ifc.elements import Element

_MOST_HOPS = 8


class Hosts:
    def __init__(self, elements: Sequence[Element], diameters_mm: Mapping[int, float]) -> None:
        """`diameters_mm` holds every pipe segment, by its id."""
        self._by_id = {element.id: element for element in elements}
        self._diameters_mm = diameters_mm
        self._groups: defaultdict[tuple[object, ...], list[Element]] = defaultdict(list)
        for pipe in (self._by_id[number] for number in diameters_mm):
            for key in self._keys(pipe):
                self._groups[key].append(pipe)
        self._positions = {
            key: np.array([pipe.position_m or (np.inf,) * 3 for pipe in group])
            for key, group in self._groups.items()
        }

    @staticmethod
    def _keys(element: Element) -> list[tuple[object, ...]]:
        """From the closest kinship to the loosest."""
        system, nominal = tuple(element.systems), round(element.nominal_mm or 0)
        keys: list[tuple[object, ...]] = [(system, element.storey), (system,)]
        return [(system, element.storey, nominal), *keys] if nominal else keys

    def _rank(self, fitting: Element, pipe: Element) -> tuple[bool, float, str]:
        # The GlobalId settles a tie in the same way in every export.
        return pipe.systems == fitting.systems, self._diameters_mm[pipe.id], pipe.guid

    def connected(self, fitting: Element) -> Element | None:
        """The largest of the nearest pipes along its ports: a reducer has its larger size."""
        seen, front = {fitting.id}, [fitting]
        for _ in range(_MOST_HOPS):
            reached = {n for element in front for n in element.neighbours} - seen
            seen |= reached
            front = [self._by_id[n] for n in reached if n in self._by_id]
            pipes = [element for element in front if element.id in self._diameters_mm]
            if fitting.systems and (tuple(fitting.systems),) in self._groups:
                # It would be lost with a system that is not its own.
                pipes = [pipe for pipe in pipes if set(pipe.systems) & set(fitting.systems)]
            if pipes:
                return max(pipes, key=lambda pipe: self._rank(fitting, pipe))
        return None

    def nearby(self, fitting: Element) -> Element | None:
        """The pipe of its system that starts nearest to it, of its storey and size if any is."""
        key = next((key for key in self._keys(fitting) if key in self._positions), None)
        if key is None:
            return None
        if fitting.position_m is None:
            return max(self._groups[key], key=lambda pipe: self._rank(fitting, pipe))
        distances = ((self._positions[key] - fitting.position_m) ** 2).sum(axis=1)
        return self._groups[key][int(distances.argmin())]
