"""Serving style sheets, scripts and fonts.

Pages name them under a path that changes with their content. A browser may therefore keep them for
good, and a change of page costs one request instead of twenty.
"""

import hashlib
from functools import cache

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from app.resources import FONTS, STATIC

_ROOT = "/static"


@cache
def assets_path() -> str:
    digest = hashlib.sha256()
    for file in (*sorted(STATIC.rglob("*")), *sorted(FONTS.glob("*.otf"))):
        if file.is_file():
            digest.update(file.name.encode() + file.read_bytes())
    return f"{_ROOT}/{digest.hexdigest()[:12]}"


def mount_assets(app: FastAPI) -> None:
    for path in (assets_path(), _ROOT):
        app.mount(f"{path}/fonts", StaticFiles(directory=FONTS))
        app.mount(path, StaticFiles(directory=STATIC))


def cache_control(path: str, status: int) -> str:
    if status >= 400 or not path.startswith(f"{_ROOT}/"):
        return "no-store"
    return "max-age=31536000, immutable" if path.startswith(f"{assets_path()}/") else "no-cache"
