"""Entries of an office's catalogue, with made-up values, and a logo."""

import io

from PIL import Image

from app.catalog.catalog import builtin_catalog
from app.catalog.entries import Name, PipeSeries, PipeSize

FOAM, PLASTIC = "f" * 16, "e" * 16


def foam(name="Testschaum", **values):
    """The guide's PIR under another name."""
    own = {"name": Name(de=name), "source": "Datenblatt"}
    return builtin_catalog().materials["pir"].model_copy(update=own | values)


def plastic(*dns):
    sizes = tuple(PipeSize(dn=dn, outer_diameter_mm=dn + 13) for dn in dns)
    return PipeSeries(name=Name(de="Testrohr"), source="Liste", material="plastic", sizes=sizes)


def image(kind="PNG", mode="RGB", size=(300, 100), colour=(200, 30, 30)):
    content = io.BytesIO()
    Image.new(mode, size, colour).save(content, kind)
    return content.getvalue()
