"""What an element is, from its class, its type and its names. Each of them can be wrong."""

import re
import unicodedata
from functools import lru_cache
from typing import Any, NamedTuple

from app.exchange.ifc.elements import Kind
from app.sizing.fittings import KINDS

INSULATION = re.compile(
    r"d(?:ä|ae|a)mm(?:ung|schale|schlauch|stoff)|isolier(?:ung|schale|schlauch)|insulation|lagging"
    r"|isolation|isolant|calorifug(?:e|eage)\b|isolamento|coibentazione|armaflex|kaiflex"
)

_RANKED = sorted((kind for kind in KINDS if kind.model_words), key=lambda kind: kind.model_rank)
_PIPING = re.compile("|".join(("ifcpipe", *(c.lower() for kind in KINDS for c in kind.classes))))
_UNSPECIFIC = re.compile(
    r"ifc(flow(segment|fitting|controller|treatment|moving)|distribution(flow)?element|filter"
    r"|buildingelementproxy)"
)
_OTHER_TRADE = re.compile(
    r"\bduct(?!ile)|(?:luft|lüftungs)(?:kanal|rohr)|wickelfalz|\bspiro(?:rohr)?\b|cable|câble"
    r"|kabel|conduit\b|leerrohr|\btray|\bgaine|damper|coupe-feu"
    r"|(?:brandschutz|jalousie|rauch|revisions|luft)klappe|tellerventil"
)
_PERHAPS_AIR = re.compile(r"kanal(?!isation)|(?<!druck)luft|lüftung|(?<!compressed )\bair\b")
_LIQUID = re.compile(r"wasser|water|\beau\b|\bsole\b|gly[ck]ol|kälte|heiz|kühler|cooler")
_PIPE = re.compile(r"pipe|rohr|\btub[eo]|tuyau|conduite|canalisation")
_PIPE_ALONE = re.compile(r"(?:pipe|rohr|rohrleitung|\btube|tuyau|conduite)\b")
_ACCESSORY = re.compile(
    r"\b(?:mit|ohne|für|inkl|with|without|for|incl|avec|sans|pour|con)\b.*|\bà brides?"
)
_ANY_VALVE = re.compile(r"\b(?:valve|ventil|armatur|vanne)\b")
_UNCOUNTED = re.compile(
    r"kappe|stopfen|muffe\b|kupplung|verschraubung|\b(?:cap|plug|coupling|union|point|manchon"
    r"|bouchon)\b"
)
_BESIDE_THE_PIPE = re.compile(
    r"schelle|halter|konsole|hanger|support|clamp|bracket|sensor|fühler|meter\b(?<!flow meter)"
    r"(?<!flowmeter)(?<!diameter)(?<!water meter)|antrieb\b|actuator"
)


class Verdict(NamedTuple):
    kind: Kind
    overruled: str = ""
    """The predefined type that its name has beaten."""
    by_name: bool = False
    """Its class does not say that it is piping."""


@lru_cache(maxsize=4096)
def _head(name: str) -> str:
    """In words, and without what it comes with: a valve "with flange" is no flange."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", unicodedata.normalize("NFC", name))
    return _ACCESSORY.sub("", spaced.lower())


def names_of(element: Any, its_type: Any) -> list[str]:
    """The most telling first; the description comes last."""
    own = element.Name, element.ObjectType, its_type.Name if its_type else None
    return [_head(n[:200]) if isinstance(n, str) else "" for n in (*own, element.Description)]


@lru_cache(maxsize=4096)
def _named(name: str) -> str | None:
    found = next((kind.name for kind in _RANKED if re.search(kind.model_words, name)), None)
    return found or ("other_fitting" if _UNCOUNTED.search(name) else None)


def _is_insulation(name: str) -> bool:
    """True of "pipe insulation", not of "steel pipe, insulation 30 mm" or "isolation valve"."""
    found = INSULATION.search(name)
    if not found or (found[0] == "isolation" and _named(name) == "valves"):
        return False
    before = re.sub(r"(?:pipe|rohr|fitting)[ -]?$", "", name[: found.start()])
    return not (_PIPE.search(before) or _named(before) or _PIPE_ALONE.match(name, found.end()))


def _fitting(element: Any, subjects: list[Any], names: list[str], ports: int) -> Verdict:
    types = [getattr(subject, "PredefinedType", None) for subject in subjects]
    typed, value = next(
        ((kind.name, v) for v in types for kind in _RANKED if v in kind.predefined), (None, "")
    )
    name = next((name for name in names if _named(name)), "")
    named = _named(name)
    classes = {subject.is_a().removesuffix("Type") for subject in subjects}
    by_class = next((kind.name for kind in _RANKED if classes & set(kind.classes)), None)
    if by_class == "pumps":
        return Verdict(by_class)
    if not element.is_a("IfcFlowFitting") and not element.is_a("IfcBuildingElementProxy"):
        possible = [kind.name for kind in _RANKED if any(map(element.is_a, kind.entities))]
        named = named if named in possible or (named == "pumps" and not by_class) else None
    if typed and named == "valves" and typed in ("vents", "strainers"):
        # Any of them may be called a valve, but a vent has a single connection.
        is_vague = _named(_ANY_VALVE.sub("", name)) is None and "thermostat" not in name
        named = typed if is_vague and (typed == "strainers" or ports < 2) else named
    if typed == "branches" and ports > 2 and named != "valves":
        named = typed
    if named:
        return Verdict(named, str(value) if typed not in (None, named) else "")
    if element.is_a("IfcFlowFitting") and ports > 2:
        forked = next(kind.name for kind in _RANKED if kind.forks)
        return Verdict(forked, str(value) if typed not in (None, forked) else "")
    return Verdict(typed or by_class or "other_fitting")


def kind_of(element: Any, its_type: Any, ports: int) -> Verdict:
    """IFC2X3 tells pipes from ducts by the type alone, and many exports set no predefined type."""
    subjects = [subject for subject in (element, its_type) if subject]
    classes = [subject.is_a().lower() for subject in subjects]
    names = names_of(element, its_type)
    words = " ".join(names[:3])
    specific = [name for name in classes if not _UNSPECIFIC.match(name)]
    piping = any(map(_PIPING.match, specific))
    if element.is_a("IfcCovering"):
        return Verdict("insulation")
    if not piping and (specific or _OTHER_TRADE.search(words)):
        return Verdict("not_piping")
    if _is_insulation(next(filter(None, names[:3]), "")) or _is_insulation(names[1]):
        return Verdict("insulation")
    is_proxy = element.is_a("IfcBuildingElementProxy")
    if element.is_a("IfcFlowSegment"):
        found = Verdict("pipe" if piping or _PIPE.search(words) else "unknown_segment")
    elif is_proxy and _BESIDE_THE_PIPE.search(words) and _named(words) != "valves":
        found = Verdict("other_fitting")
    else:
        found = _fitting(element, subjects, names, ports)
        if is_proxy and not _named(words) and _PIPE_ALONE.search(words):
            found = Verdict("unknown_segment")
    is_wet = found.kind in ("vents", "valves", "pumps") or _LIQUID.search(words)
    if not (piping or is_wet) and _PERHAPS_AIR.search(words):
        return Verdict("not_piping")
    return found._replace(by_name=not piping)
