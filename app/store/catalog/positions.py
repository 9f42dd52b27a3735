"""The positions that an office writes once and takes into its tenders."""

from decimal import Decimal

from app.catalog.entries import Entry
from app.tender.model import Unit
from app.tender.own_positions import OwnPosition
from app.text.fields import Paragraphs
from app.text.words import Words


class PositionTemplate(Entry):
    """Its name is the short text. Quantity and price are the project's."""

    long_text: Paragraphs = ""
    unit: Unit = "piece"
    optional: bool = False

    def taken(self, t: Words) -> OwnPosition:
        return OwnPosition(
            name=t.name(self.name),
            long_text=self.long_text,
            quantity=Decimal(1) if self.unit == "lump_sum" else None,
            unit=self.unit,
            optional=self.optional,
        )
