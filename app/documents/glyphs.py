"""Characters that no font has. A PDF shows an empty box for each, which PDF/A forbids.

What the documents' own font lacks, Pango takes from any font of the system, composes from other
characters, or leaves out as invisible. So only WeasyPrint can tell, and it is asked in a worker.
"""

import json
import threading
from functools import cache
from pathlib import Path

from app.documents.letterhead import Letterhead
from app.documents.pdf.render import RenderError
from app.documents.pdf.worker import PANGO_MISSING
from app.resources import FONTS
from app.text.problems import InputError
from app.workers import Limits, OutOfMemoryError, run

_FONT = FONTS / "SourceSansPro-Regular.ttf"
"""The bold and the italic face fall back on it."""
_PROBE = Path(__file__).with_name("glyph_probe.py")
_LIMITS = Limits(seconds=120, memory_gb=2)
_MOST_NAMED = 8
_SPACES = frozenset("\t\n\r").union(map(chr, range(0x2000, 0x200B)))
"""Pango makes these of the font's plain space."""

_drawable: dict[str, bool] = {}
_asking = threading.Lock()


@cache
def _in_own_font() -> frozenset[str]:
    from fontTools.ttLib import TTFont

    with TTFont(_FONT, lazy=True) as font:
        return frozenset(map(chr, font.getBestCmap())) | _SPACES


def _probe(characters: set[str]) -> set[str]:
    job = json.dumps(sorted(characters)).encode()
    try:
        done = run("-P", str(_PROBE), _FONT.as_uri(), str(PANGO_MISSING), limits=_LIMITS, job=job)
    except TimeoutError:
        raise RenderError("timeout", seconds=_LIMITS.seconds) from None
    except OutOfMemoryError:
        raise RenderError("memory", most=_LIMITS.memory_gb) from None
    except OSError as error:
        raise RenderError("failed", detail=str(error)) from error
    if done.returncode == PANGO_MISSING:
        raise RenderError("pango")
    if done.returncode:
        log = done.stderr.decode("utf-8", "replace").strip()
        raise RenderError("failed", detail=log.rpartition("\n")[2] or f"exit {done.returncode}")
    return set(json.loads(done.stdout))


def without_glyph(*texts: str) -> set[str]:
    """Those of their characters that no font has. Raises `RenderError`.

    Each character is asked about once, so a font that is installed later counts after a restart.
    """
    foreign = set[str]().union(*texts) - _in_own_font()
    if foreign - _drawable.keys():
        with _asking:
            if unknown := foreign - _drawable.keys():
                missing = _probe(unknown)
                _drawable.update({one: one not in missing for one in unknown})
    return {one for one in foreign if not _drawable[one]}


def code_point(character: str) -> str:
    return f"U+{ord(character):04X}"


def named(characters: set[str]) -> list[str]:
    """Each with its number, since the screen may not show it either."""
    names = [
        f"{one} ({code_point(one)})" if one.isprintable() else code_point(one)
        for one in sorted(characters)[:_MOST_NAMED]
    ]
    return names + ["…"] * (len(characters) > _MOST_NAMED)


def require_glyphs(html: str, letterhead: Letterhead | None = None) -> None:
    """For a PDF/A. Raises `InputError`."""
    head = letterhead or Letterhead()
    if missing := without_glyph(html, head.name, head.address):
        raise InputError("no_glyph", characters=named(missing), n=len(missing))
