"""What differs between the countries. Their legal minimums are the catalogue's."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal, TypeAlias

Country: TypeAlias = Literal["CH", "DE", "AT"]


@dataclass(frozen=True)
class Customs:
    currency: str
    vat_percent: Decimal
    deducts_cash_discount: bool
    """Whether a bid takes Skonto off before VAT; otherwise it is a term of payment."""
    sharp_s: str
    quotation_marks: str
    """Opening and closing, in German."""
    terms: Mapping[str, str]
    """Its own German words for those of the messages, where the sentence can stay as it is."""
    wording: str
    """Where it cannot, the message `<key>.<wording>` takes the place of `<key>`."""
    has_fire_index: bool
    """Whether the BKZ is asked for beside the class to EN 13501-1."""
    follows_pir_guide: bool
    """Whether cold pipes are sized by the Swiss PIR guide, and tendered in its whole form."""
    usual_climate: str
    cold_material: str
    """Catalogue keys that a new cold section starts with."""
    contract_basis: tuple[str, ...]
    """The standards proposed, each the message `tender.contract.<name>`."""


_GERMANY = Customs(
    currency="EUR",
    vat_percent=Decimal(19),
    deducts_cash_discount=False,
    sharp_s="ß",
    quotation_marks="„“",
    terms={
        "Bogen, Abzweiger": "Bögen, Abzweige",
        "Abzweiger": "Abzweige",
        "Anbieter": "Bieter",
        "Anbietern": "Bietern",
        "Anbieters": "Bieters",
        "Arbeitsgattung": "Gewerk",
        "Ausführungsbeschreibung": "Leistungsbeschreibung",
        "Reduktion": "Reduzierung",
        "Reduktionen": "Reduzierungen",
        "Unternehmer": "Bieter",
    },
    wording="de_at",
    has_fire_index=False,
    follows_pir_guide=False,
    usual_climate="guide_humid",
    cold_material="fef",
    contract_basis=("din_18421", "din_4140"),
)

CUSTOMS: Mapping[Country, Customs] = {
    "CH": Customs(
        currency="CHF",
        vat_percent=Decimal("8.1"),
        deducts_cash_discount=True,
        sharp_s="ss",
        quotation_marks="«»",
        terms={},
        wording="ch",
        has_fire_index=True,
        follows_pir_guide=True,
        usual_climate="guide_normal",
        cold_material="pir",
        contract_basis=("sia_118",),
    ),
    "DE": _GERMANY,
    "AT": replace(
        _GERMANY, vat_percent=Decimal(20), contract_basis=("onorm_b_2110", "onorm_b_2260")
    ),
}
