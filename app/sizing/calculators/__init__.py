"""The further calculations. Each module that has a `CALCULATOR` is one.

From that one description come its screen, its JSON route, its stored form and its proof.
"""

import importlib
import pkgutil
from collections.abc import Mapping
from functools import cache
from typing import Any

from app.sizing.calculators.calculator import Calculator


@cache
def calculators() -> Mapping[str, Calculator[Any]]:
    modules = (
        importlib.import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__)
    )
    found = (module.CALCULATOR for module in modules if hasattr(module, "CALCULATOR"))
    return {calculator.key: calculator for calculator in sorted(found, key=lambda c: c.order)}
