"""What planners and their programs call things. Every pattern is matched against `fold`ed text."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar

from app.catalog.entries import Place
from app.exchange.lists.choices import Role, Unit
from app.sizing.fittings import KINDS

K = TypeVar("K")


def fold(text: str) -> str:
    """Letters and digits in lower case, so that Länge, LAENGE and Lange are one word."""
    plain = unicodedata.normalize("NFKD", re.sub("[⌀∅Φφ]", "ø", text[:300]).casefold())
    return re.sub(r"(?<=[aou])e", "", re.sub(r"[^a-z0-9øϑθσ]", "", plain))


def _compiled(patterns: Mapping[K, str]) -> dict[K, re.Pattern[str]]:
    return {key: re.compile(pattern) for key, pattern in patterns.items()}


def named_in(text: str, patterns: Mapping[K, re.Pattern[str]]) -> K | None:
    folded = fold(text)
    return next((key for key, pattern in patterns.items() if pattern.search(folded)), None)


_T = "(?:temperature?|temp|t|ϑ|θ)"
_PIPE = "(?:rohr|leitungs?|rohrleitungs?|pipe|piping|line|strang)?"
_NUMBER = "(?:nr|nummer|no|number|id)"
_DIAMETER = "(?:durchmesser|durchm|dm|diameter|diam|dia|ø|d)"
_RETURN = "(?:rucklauf|rl|return)"
_MEDIUM = (
    "(?:mediums?|medien|fluid|flussigkeits?|vorlauf|vl|betriebs?|wasser|sole|system|flow|supply"
    f"|operating|service|water|{_RETURN}|(?:vl|vorlauf|flow|supply){_RETURN})"
)
_LENGTH = f"{_PIPE}(?:lange|lang|lng|length|len)"
_LEG = f"(?:vl|vorlauf|flow|supply|{_RETURN})"
_WARM_SEASON = "(?:heizbetrieb|heizfall|heizen|heating|winter)"
_COLD_SEASON = "(?:kuhlbetrieb|kuhlfall|kuhlen|cooling|sommer|summer)"
_SUMMER = "(?:max|sommer|summer)?"
_AIR = "(?:luft|umgebungs?|umg|raumluft|umgebungsluft|air|ambient|amb|ambientair|roomair)"


def _count(words: str) -> str:
    return (
        f"(?:anzahl|anz|numberof|noof|qty)?(?:{words})(?:45|90)?(?:grad)?(?:anzahl|anz|count|qty)?"
    )


_HEADINGS: Mapping[Role, str] = {
    "tag": f"{_PIPE}(?:{_NUMBER}|tag|kennzeichen|kennzeichnung|kennung|mark|name|bezeichnung|bez)"
    f"|leitung|rohrleitung|pipe|line|strang|teilstrecke|(?:pos|position|lfd|tag|item){_NUMBER}?"
    "|rohr|label|aks|kks|designation",
    "section": "abschnitt|section",
    "system": f"{_PIPE}(?:system|anlagen?|netz|kreis|kreislauf|circuit|service|plant)"
    "(?:name|bezeichnung|typ|type|abkurzung|abbreviation|klassifizierung|classification)?",
    "fluid": "(?:medium|medien|fluid)(?:name|bezeichnung|art|typ|type)|namedesmediums"
    "|nameofthemedium",
    "service": "verwendung(?:szweck|sart)?",
    "warm_medium_c": f"{_MEDIUM}{{1,2}}{_T}?(?:im|when)?{_WARM_SEASON}"
    f"|{_T}(?:im|when)?(?:heizbetrieb|heizfall|heizen|heating)",
    "mean_ambient_c": f"(?:mittlere|mittl|mean|average){_AIR}{_T}?|{_AIR}{_T}?(?:mittel|mean)",
    "room": "(?:raum|room|zone|ort|ebenen?|geschoss|stockwerk|etage|bereich|standort|einbauort"
    "|location|level|storey|story|floor|area|space|referenzebene|referencelevel)"
    f"(?:name|bezeichnung|{_NUMBER})?|raum(?:oder)?zone|room(?:or)?zone",
    "place": "verlegeort|verlegung|verlegeart|einbausituation|place|placement|installation",
    "medium_c": f"(?:min)?(?:{_T}?(?:des|of)?{_MEDIUM}{{1,2}}{_T}?|{_T})(?:min)?|t[mvr]|tmed"
    f"|{_MEDIUM}{{1,2}}{_T}?(?:im|when)?{_COLD_SEASON}"
    f"|{_T}(?:im|when)?(?:kuhlbetrieb|kuhlfall|kuhlen|cooling)",
    "ambient_c": f"(?:max)?(?:{_T}?{_AIR}{_T}?|(?:raum|room){_T}|{_T}(?:raum|room)){_SUMMER}"
    "|t[ula]",
    "rh_percent": "(?:max)?(?:rel|relative|r)?(?:luft|raum|raumluft|air)?"
    f"(?:fuchte|feuchte|feuchtigkeit|humidity|hum)(?:rel|relativ)?{_SUMMER}"
    f"|r[fh](?:percent|prozent)?{_SUMMER}|rlf|relf|phi",
    "climate": "(?:raum|umgebungs)?klima|climate|raumtyp|roomtype",
    "series": f"{_PIPE}(?:reihe|serie|series|werkstoff|material)"
    "|rohr(?:art|typ)|pipetype|rohrsegment|pipesegment",
    "dn": f"{_PIPE}(?:nennweite|nenn(?:durchmesser|grosse)|nominal(?:size|diameter|bore|pipesize)"
    "|dn|nw|nps|nb)(?:dn|nw)?|(?:dimension|size|grosse)dn",
    "outer_diameter_mm": f"{_PIPE}(?:(?:aussen|ausserer|outer|outside|external|ext|a){_DIAMETER}"
    f"|{_DIAMETER}(?:aussen|a|outer|outside)|ø|od|de|d)(?:da|od)?(?:x(?:s|wand.*|wall.*))?",
    "size": f"{_PIPE}(?:dimension|dim|grosse|size|abmessung(?:en)?|durchmesser|durchm|diameter|dia)"
    "|dn(?:ø|da|od)|zoll|inch",
    "length_m": f"(?:gesamt|total)?{_LENGTH}(?:gesamt|total|l)?|{_LENGTH}{_LEG}|{_LEG}{_LENGTH}"
    "|l|lfm|laufmeter|meter|metres|ausmass",
    "quantity": "anzahl|anz|stuck|stk|stuckzahl|quantity|qty|count|menge",
    "vertical": "senkrecht|vertikal|vertical|lage|ausrichtung|orientation|richtung|steigleitung",
    **{kind.name: _count(kind.list_words) for kind in KINDS},
    "material": "dammstoff|(?:damm|isolier|insulation)material|insulant",
    "barrier": "dampf(?:bremse|sperre)|(?:vapou?r)?(?:barrier|retarder)",
    "nominal_sd_m": "(?:nenn|nominal)?(?:sperrwert(?:sd)?|sd(?:wert)?)",
    "jacket": "ummantelung|mantel|umhullung|jacket|cladding",
    "hours_per_year": "betriebs(?:stunden|zeit)|(?:operating)?hours(?:peryear)?",
    "cooled": "(?:mediumwird|themediumis)?(?:gekuhlt|cooled)",
    "two_layers": "(?:immer)?zweilagig|(?:always)?(?:in)?twolayers",
    "support_spacing_m": "abstandder(?:gedammten)?rohrtrager|(?:rohrtrager|kalteschellen)abstand"
    "|spacingof(?:the)?insulatedsupports",
    "energy_rule": "energieregel|energyrule",
    "legal_rule": "gewahltevorschrift|chosenlegalrule",
    "warm_legal_rule": "vorschriftimheizbetrieb|legalrulewhenheating",
    "legal_waiver": "ausnahmevondervorschrift|waiverofthelegalrule",
    "set_thickness_mm": "vorgegebene(?:damm)?dicke|setthickness",
    "reason": "begrundung|reason",
}
_ROLES = _compiled({role: f"^(?:{pattern})$" for role, pattern in _HEADINGS.items()})
RETURN_ONLY = re.compile(f"{_T}?{_RETURN}{_T}?c?|trc?")
LEG_LENGTH = re.compile(f"{_LENGTH}{_LEG}|{_LEG}{_LENGTH}")
TOTAL_LENGTH = re.compile(f"(?:gesamt|total){_LENGTH}|{_LENGTH}(?:gesamt|total)")
UNIT_COLUMN = re.compile("(?:mengen|langen)?einheit|einh|me|eh|units?|uom")
WITHDRAWN = re.compile(
    r"(?:entf(?:ä|ae)llt|entfallen|gestrichen|storniert|gel(?:ö|oe)scht|r(?:ü|ue)ckbau|demont\w+"
    r"|abbruch|deleted|cancell?ed|omitted|removed|demolished)\b",
    re.IGNORECASE,
)
ABOUT_CLIMATE = re.compile("temp|feucht|humid")
VAGUE_TEMPERATURE = re.compile(f"{_T}c?")

UNIT_WORDS: Mapping[str, Unit] = {
    **dict.fromkeys(("m", "lfm", "lm", "m1", "m'", "meter", "metres", "meters"), "m"),
    **dict.fromkeys(("mm", "millimeter"), "mm"),
    "cm": "cm",
    **dict.fromkeys(("ft", "feet"), "ft"),
    **dict.fromkeys(("in", "inch", "inches", "zoll", '"', "″", "”", "''"), "in"),
    **dict.fromkeys(("°c", "c", "°", "℃", "ºc", "˚c", "gradc", "degc", "grad"), "°C"),
    **dict.fromkeys(("°f", "f", "℉", "degf"), "°F"),
    **dict.fromkeys(("k", "kelvin"), "K"),
}
_OTHER_UNITS = frozenset(("%", "stk", "st", "stück", "pcs", "h", "h/a", "-", "–", "km", "dm"))
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_LAST_WORD = re.compile(r"(.*?)(?:[ _/,]+in)?(?:[ _/,]+|(?=[°%]))(° ?\w|[^ _/,]+)")


def _unit_word(text: str) -> str:
    word = text.casefold().removeprefix("in ").replace(" ", "").strip(".[]()")
    return word if word in UNIT_WORDS or word in _OTHER_UNITS else ""


def is_unit(text: str) -> bool:
    return bool(_unit_word(text))


@lru_cache(maxsize=4096)
def understand(heading: str) -> tuple[Role, str]:
    """A heading's role, and the unit that it states as it is written, or ""."""
    heading = heading[:120]
    unit = next(filter(None, map(_unit_word, _BRACKETS.findall(heading))), "")
    name = _BRACKETS.sub(lambda m: "" if is_unit(m[1]) else m[0], heading).strip()
    names = [(name, unit), (_BRACKETS.sub("", name), unit)]
    if (split := _LAST_WORD.fullmatch(name)) and is_unit(split[2]):
        names.insert(1, (split[1], _unit_word(split[2])))
    if re.search(r"\binnen|\binner|\binside", name.casefold()) or name.startswith(("Δ", "∆")):
        return "ignore", unit
    for name, unit in names:
        role = "rh_percent" if name == "φ" else named_in(name, _ROLES)
        if role in ("room", "ambient_c", "climate") and unit == "%":
            return "rh_percent", unit
        if role in ("room", "system") and UNIT_WORDS.get(unit) in ("°C", "°F"):
            return ("ambient_c" if role == "room" else "medium_c"), unit
        if role == "quantity" and unit in UNIT_WORDS:
            return "length_m", unit
        if role == "dn" and fold(name) in ("nps", "nominalpipesize"):
            return role, unit or "in"
        if role:
            return role, fold(name) if fold(name) in ("zoll", "inch") else unit
    return "ignore", ""


PLACES: Mapping[Place, re.Pattern[str]] = _compiled(
    {
        "closed_duct": "(?:nicht|un)begehbar|bodenkanal|closedduct",
        "walk_in_duct": "begehbar|walkin|tunnel",
        "buried": "erdreich|erdverlegt|buried",
        "outdoors": "imfreien|^aussen(?:bereich)?$|^(?:flach)?dach$|outdoor|^outside$|^roof$",
        "ceiling": "(?:hohl|zwischen|doppel|abgehangte)decke|deckenhohlraum|^decke$|ceiling",
        "cavity": "hohlraum|schacht|steigzone|doppelboden|cavity|shaft|riser",
        "visible": "^sicht|zentrale|technikraum|aufputz|^visible|exposed|plantroom",
    }
)
COLD_WATER = "cold_water"
"""Stands for a name that can mean chilled water or drinking water."""
_SERVICES = _compiled(
    {
        "changeover": r"change ?over|umschalt|heating (?:and )?cooling|cooling (?:and )?heating"
        r"|heiz(?:en|ung)? ?(?:und |u )?kuhl(?!raum|haus|zell|lager)"
        r"|kuhl(?:en|ung)? ?(?:und )?heiz",
        "heating": r"heiz|warm|heiss|zirkulation|heating|\bhot\b"
        r"|\b(?:pwh|tww|twz|ww|bww|pww|hzg|dhw|hhw|lthw|lphw)\b",
        "drinking_cold": r"trink|sanitar|frischwasser|stadtwasser|potable|drinking|domestic|mains"
        r"|\b(?:pwc|twk|tw|tkw|dcw)\b",
        "chilled": r"klima|kalte(?!s)|kuhl|\bsole|sole\b|gly[ck]ol|eiswasser|pumpenkalt|saugleitung"
        r"|chill|cooling|brine|refrig|suction|\b(?:chw[sr]?|kkw|pkw)\b",
        COLD_WATER: r"kalt(?:es )? ?wasser|wasser kalt|cold ?water|\b(?:kw|cw|cws)\b",
    }
)


@lru_cache(maxsize=4096)
def services_named(text: str) -> frozenset[str]:
    """Each service, or `COLD_WATER`, that a word of the text points to."""
    words = re.findall(r"[^\W\d_]+", unicodedata.normalize("NFC", text[:300]))
    spaced = " ".join(map(fold, words))
    return frozenset(key for key, pattern in _SERVICES.items() if pattern.search(spaced))


OTHER_PIPES = _compiled(
    {
        "plastic": r"kunststoff|plastic|verbund|^(?:pe|pp|pvc|pb|abs|hdpe)(?:\d|hd|x|r|u|c|$)",
        "": "edelstahl|stainless|inox|crni|chrom|cstahl|v[24]a",
    }
)
"""What a pipe is of where no series has its words: plastic, or something unknown."""
OTHER_PIPE_WORDS = "pe(?:-?hd|-?x)?|pp(?:-?r)?|pvc|edelstahl|crni|inox"
"""Those that may stand beside a size. They are matched against lower case, not folded text."""
MATERIALS = _compiled(
    {
        "pir": "^pir|polyiso",
        "fef": "^fef|elastomer|kautschuk|rubber|armaflex|kaiflex",
        "cellular_glass": "^cg$|schaumglas|foamglas|cellularglass",
        "mineral_wool_class": "(?:mineral|stein|stone|rock|glass?)(?:wolle|wool)|^miwo|^mw$",
    }
)
JACKETS = _compiled(
    {
        "none": "^(?:keine?|ohne|none|no)$",
        "pvc": "^(?:hart)?pvc",
        "non_metal": "^(?:kunststoff|plastic|nichtmetall|nonmetal)",
        "aluminium_foil": "grobkorn|alu.*(?:folie|foil)",
        "stainless": "edelstahl|stainless|crni|inox",
        "galvanised_bright": "verzinkt|galvani",
        "aluminium_bright": "^alu",
        "metal_new": "^(?:blech|metal|sheet)",
    }
)
BARRIERS = _compiled({"none": "^(?:keine?|ohne|none|no)$"})
FLAGS = _compiled({True: "^(?:ja|j|yes|y|x|1|wahr|tru)$", False: "^(?:nein|n|no|0|falsch|false)$"})
ORIENTATIONS = _compiled(
    {True: "^(?:v|s)$|^senkr|^vert|^steig|^riser", False: "^(?:h|w)$|^waa?g|^horiz"}
)
SUM = re.compile(
    r"(?:(?:zwischen|gesamt|end|teil)?(?:summen?|total|ergebnis)|(?:sub|grand)[ -]?total|sum"
    r"|(?:ins)?gesamt(?:länge)?|übertrag|σ|∑)(?!\w)",
    re.IGNORECASE,
)
