"""Cheap replacements for what is slow and is not what a test is about."""

import sys
from contextlib import contextmanager
from dataclasses import replace

from argon2 import PasswordHasher, extract_parameters

from app.documents.pdf.render import render_pdf
from app.store.accounts import HASHER

UNRENDERED = b"%PDF-1.7 unrendered\n"


def _rebind(name, old, new):
    for key, module in list(sys.modules.items()):
        if key.startswith("app.") and vars(module).get(name) is old:
            setattr(module, name, new)


@contextmanager
def _replaced(name, real, stand_in):
    """In every module of `app` that has imported it, or does so meanwhile."""
    _rebind(name, real, stand_in)
    try:
        yield
    finally:
        _rebind(name, stand_in, real)


def unrendered_pdfs():
    """Each PDF is its HTML behind a PDF's first line."""
    return _replaced("render_pdf", render_pdf, lambda html, **_: UNRENDERED + html.encode())


def cheap_hashes():
    """The same algorithm with the least work that it allows."""
    least = replace(extract_parameters(HASHER.hash("")), time_cost=1, memory_cost=8, parallelism=1)
    return _replaced("HASHER", HASHER, PasswordHasher.from_parameters(least))
