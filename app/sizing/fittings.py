"""The kinds of fitting, each described once."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Fitting:
    name: str
    """Its count's field in `Pipe`, its role in a list, and the kind of its tender position."""
    list_words: str
    """A pattern for the heading of its column, folded: lower case, no umlauts, no spaces."""
    model_words: str
    """A pattern that is searched for in the lower-case names of an IFC element, up to a word
    such as "with" or "for"."""
    model_rank: int = 0
    """Where an element could be of several kinds, the lowest rank is tried first."""
    entities: tuple[str, ...] = ("IfcFlowFitting",)
    """The general IFC classes in which it is looked for."""
    classes: tuple[str, ...] = ()
    """The specific IFC classes that mark it as a part of the piping."""
    predefined: tuple[str, ...] = ()
    """The values of IFC's `PredefinedType` that mean it."""
    forks: bool = False
    """A fitting that says nothing of itself and has over two ports is of this kind."""
    cap: bool = False
    """It gets a removable cap; the others are insulated like the pipe."""
    spindle: bool = False
    """Rain can run in where it pierces the cap."""
    surveyed_as: Literal["flange", "valve"] | None = None
    """Whose equivalent length of bare pipe it has in an audit."""
    always_shown: bool = True
    """Otherwise it has a column only where a pipe has one, or the planner asks for it."""
    carries: bool = False
    """It holds the pipe and is no part of it, so the conditions on fittings do not apply."""

    @property
    def equivalent_field(self) -> str:
        """Where the estimate keeps the metres of pipe that cost as much as one."""
        return f"{self.name}_equivalent_m"

    @property
    def message_keys(self) -> tuple[str, ...]:
        topics = ("field", "short", "column", "tender.kind", "tender.work")
        return (*(f"{topic}.{self.name}" for topic in topics), f"field.{self.equivalent_field}")


KINDS = (
    Fitting(
        name="bends",
        list_words="(?:rohr)?bogen|bends?|elbows?|winkel|krummer",
        model_words=r"b(?:o|ö|oe)gen|bend|elbow|winkel|\bknie|krümmer|\bcoude|\bcurva|gomito",
        model_rank=3,
        predefined=("BEND",),
    ),
    Fitting(
        name="branches",
        list_words="abzweig(?:er?|ung|ungen)?|tstucke?|tstk|branch(?:es)?|tees?|tpieces?",
        model_words=r"\bt(?:ee|é)s?\b|\bt[- ]?(?:st(?:ü|ue|u)ck|piece)|abzweig|junction|\bcross\b"
        r"|kreuz|\bwye\b|\bbranch\b|piquage|\bcroix|raccord en t\b",
        model_rank=2,
        predefined=("JUNCTION",),
        forks=True,
    ),
    Fitting(
        name="reducers",
        list_words="reduktion(?:en)?|reduzierung(?:en)?|reduzierstucke?|red|reducers?",
        model_words="r[eé]du[ckz]|riduzion|übergang|uebergang|transition",
        model_rank=4,
        predefined=("TRANSITION",),
    ),
    Fitting(
        name="flanges",
        list_words="flansch(?:en?|paare?)?|flanges?|flangepairs?",
        model_words=r"flansch|flange(?!d)|\bbrides?\b|flangia\b",
        model_rank=5,
        cap=True,
        surveyed_as="flange",
    ),
    Fitting(
        name="valves",
        list_words="armatur(?:en)?|ventile?|klappen?|schieber|kugelhahne?|valves?",
        model_words=r"valv(?:e|ola)|ventil(?!at|o)|hahn|schieber|klappe|armatur|\bcock\b"
        "|r(?:ü|ue)ckflussverhinderer|druckminderer|vanne|robinet|clapet|soupape",
        model_rank=1,
        entities=("IfcFlowFitting", "IfcFlowController", "IfcFlowTreatmentDevice"),
        classes=("IfcValve", "IfcFlowMeter"),
        cap=True,
        spindle=True,
        surveyed_as="valve",
    ),
    Fitting(
        name="pumps",
        list_words="(?:umwalz|zirkulations)?pumpen?|pumps?",
        model_words=r"(?<!wärme)(?<!waerme)(?<!heat )pump(?:en?|s)?(?![a-zäöü])"
        r"|\bpomp[ea]\b(?! à chaleur)|circulat(?:eur|or)",
        entities=("IfcFlowMovingDevice",),
        classes=("IfcPump",),
        cap=True,
        always_shown=False,
    ),
    Fitting(
        name="strainers",
        list_words="schmutzfanger|strainers?",
        model_words="strainer|schmutzf(?:ä|ae|a)nger|filtre (?:à tamis|en y)",
        entities=("IfcFlowFitting", "IfcFlowController", "IfcFlowTreatmentDevice"),
        predefined=("STRAINER",),
        cap=True,
        surveyed_as="valve",
        always_shown=False,
    ),
    Fitting(
        name="vents",
        list_words="(?:schnell)?entlufter|entluftung(?:en|sventile?)?|(?:air)?vents?",
        model_words=r"entl(?:ü|ue)ft|\bair[ -]?(?:vent|release)|\bvent\b|purgeur",
        entities=("IfcFlowFitting", "IfcFlowController"),
        predefined=("AIRRELEASE",),
        cap=True,
        always_shown=False,
    ),
    Fitting(
        name="pipe_supports",
        list_words="(?:gedammte)?rohrtrager|kalte(?:schellen?|rohrtrager)"
        "|insulated(?:pipe)?supports?",
        model_words="",
        entities=(),
        carries=True,
        always_shown=False,
    ),
)
"""In the order of their columns and of their positions in a tender."""

FITTINGS = tuple(kind.name for kind in KINDS)
SUPPORTS = "pipe_supports"
"""The kind that a section's `support_spacing_m` also counts."""


def used_kinds(pipes: Iterable[object]) -> tuple[Fitting, ...]:
    pipes = tuple(pipes)
    return tuple(kind for kind in KINDS if any(getattr(pipe, kind.name) for pipe in pipes))


def shown_fittings(pipes: Iterable[object], asked: Collection[str] = ()) -> tuple[str, ...]:
    """The names of those that get a column in a table of these pipes."""
    used = used_kinds(pipes)
    return tuple(k.name for k in KINDS if k.always_shown or k in used or k.name in asked)


def surveyed_count(pipe: object, surveyed_as: str) -> int:
    return sum(getattr(pipe, kind.name) for kind in KINDS if kind.surveyed_as == surveyed_as)
