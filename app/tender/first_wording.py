"""Reading facts out of the texts of a revision that 0.1.0 issued, which stored none."""

import hashlib
import re
import tomllib
from functools import cache
from pathlib import Path

from app.tender.facts import UNSET
from app.tender.model import Fact, Facts
from app.tender.revision import IssuedSystem, Snapshot
from app.text.words import Words

_NUMBER = r"−?\d+(?:[.,’' ]\d+)*"
_SCOPE = re.compile(r" \((?:Gilt für|Applies to) \D+([\d, ]+)\.\)$")
_RULE = re.compile("Mindestdicke nach |Minimum thickness by ")
_CROWDED = re.compile("Montage bei weniger als|Installation with less than")
_OWN_LABELS = ("Weitere Angabe", "Further requirement", "Montagehöhe", "Working height")
_LATER = ("warm_medium_c", "warm_legal_rule", "frost_measure", "service")
"""What no section could have yet."""
VOID = (
    "entfällt",
    "not applicable",
    "nicht vorgesehen",
    "not required",
    "nein",
    "no",
    "keine",
    "none",
)


@cache
def _wording() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def _plain(text: str) -> str:
    return " ".join(text.replace("ß", "ss").split())


def _value(text: str, t: Words) -> float:
    kept = "".join(c for c in text if c.isdigit() or c in ("−", t.decimal_mark))
    return float(kept.replace("−", "-").replace(",", "."))


def numbers(text: str, t: Words) -> set[float]:
    """Those that a text states."""
    return {_value(found, t) for found in re.findall(r"−?\d+(?:[.,]\d+)?", text)}


def with_facts(issued: Snapshot) -> Snapshot:
    """With what its texts give away. That is not the facts of its items."""
    if issued.wording:
        return issued
    known = {digest: code for code, pair in _wording()["clauses"].items() for digest in pair}
    codes, scopes = {}, {}
    for number, text in issued.clauses:
        scope, bare = _SCOPE.search(_plain(text)), _SCOPE.sub("", _plain(text))
        if code := known.get(hashlib.sha256(bare.encode()).hexdigest()[:8]):
            codes[number] = code
            scopes[code] = scope[1].split(", ") if scope else [s.number for s in issued.systems]

    def read(system: IssuedSystem) -> IssuedSystem:
        clauses = {code: system.number in scopes.get(code, ()) for code in known.values()}
        own = (i.value for i in system.items if i.label in _OWN_LABELS or i.number[0] == "6")
        facts = Facts(
            own_lines=tuple(line for line in own if line and line not in VOID),
            pipework={"risers": clauses["risers"]},
            clauses=clauses,
            uses=tuple(_use(text, issued.words) for text in system.uses),
        )
        return system.model_copy(update={"facts": facts})

    systems = tuple(map(read, issued.systems))
    return issued.model_copy(update={"systems": systems, "clause_codes": codes})


def _use(text: str, t: Words) -> dict[str, Fact]:
    name, *_ = re.split(r": [Mm]edium (?=−?\d)", text)
    rest = _plain(text[len(name) :])
    found: dict[str, Fact] = {"name": name, "crowded": bool(_CROWDED.search(rest))}
    found |= dict.fromkeys(_LATER, UNSET)
    for phrases in _wording()["phrases"].values():
        found |= dict.fromkeys(re.findall(r"\{(\w+)\}", phrases[0]), UNSET)
        for phrase in phrases:
            pattern = re.sub(r"\\\{(\w+)\\\}", _group, re.escape(_plain(phrase)))
            if match := re.search(pattern, rest):
                found |= {fact: _value(number, t) for fact, number in match.groupdict().items()}
    named = [
        rule for rule, pair in _wording()["rules"].items() if any(_plain(n) in rest for n in pair)
    ]
    if named or not _RULE.search(rest):
        found["legal_rule"] = named[0] if named else UNSET
    return found


def _group(name: re.Match[str]) -> str:
    return f"(?P<{name[1]}>{_NUMBER})"
