"""The import paths of earlier releases, which keep working. Kaltplan itself uses none of them."""

import importlib
import sys
from collections.abc import Mapping, Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

# A released module, and the modules that now hold its names. It may itself still exist.
MOVED: Mapping[str, tuple[str, ...]] = {
    "app.documents.audit": ("app.documents.audit.report",),
    "app.documents.audit_fields": ("app.documents.audit.fields",),
    "app.documents.audit_figures": ("app.documents.audit.figures",),
    "app.documents.audit_worked": ("app.documents.audit.worked",),
    "app.documents.pdf": ("app.documents.pdf.render",),
    "app.documents.pdf_process": ("app.documents.pdf.process",),
    "app.documents.pdf_worker": ("app.documents.pdf.worker",),
    "app.documents.proof": ("app.documents.proof.document",),
    "app.documents.proof_inputs": ("app.documents.proof.inputs",),
    "app.exchange.bid_files": ("app.exchange.bids.files",),
    "app.exchange.bid_model": ("app.exchange.bids.model",),
    "app.exchange.gaeb_bid": ("app.exchange.bids.gaeb",),
    "app.exchange.ifc": ("app.exchange.ifc.process",),
    "app.exchange.lists.vocabulary": ("app.exchange.lists.series",),
    "app.exchange.tender_workbook": ("app.exchange.workbook.tender",),
    "app.exchange.workbook_bid": ("app.exchange.bids.workbook",),
    "app.exchange.workbook_sheet": ("app.exchange.workbook.sheet",),
    "app.exchange.workbook_texts": ("app.exchange.workbook.texts",),
    "app.sizing.barriers": ("app.sizing.section.barriers", "app.sizing.common.sizes"),
    "app.sizing.basis": ("app.sizing.section.step1_basis",),
    "app.sizing.checks": ("app.sizing.section.checks",),
    "app.sizing.cold_protection": ("app.sizing.section.step3_cold_protection",),
    "app.sizing.curves": ("app.sizing.methods.curves",),
    "app.sizing.curves.fit": ("app.sizing.methods.curves.fit",),
    "app.sizing.curves.validity": ("app.sizing.methods.curves.validity",),
    "app.sizing.economics": ("app.sizing.section.step4_economics",),
    "app.sizing.elastomer": ("app.sizing.methods.elastomer",),
    "app.sizing.elastomer.report": ("app.sizing.calculators.elastomer_report",),
    "app.sizing.elastomer.surface": (
        "app.sizing.methods.elastomer.surface",
        "app.sizing.section.step2_protection",
    ),
    "app.sizing.elastomer.thickness": ("app.sizing.methods.elastomer.thickness",),
    "app.sizing.floors": ("app.sizing.section.floors",),
    "app.sizing.floors.chosen": ("app.sizing.section.floors.chosen",),
    "app.sizing.floors.floor": ("app.sizing.section.floors.floor",),
    "app.sizing.floors.heat": ("app.sizing.section.floors.heat",),
    "app.sizing.floors.rules": ("app.sizing.section.floors.rules",),
    "app.sizing.floors.worked": ("app.sizing.explanation.floors",),
    "app.sizing.frost": ("app.sizing.methods.frost",),
    "app.sizing.frost.standstill": ("app.sizing.methods.frost.standstill",),
    "app.sizing.frost.thickness": ("app.sizing.methods.frost.thickness",),
    "app.sizing.frost.worked": ("app.sizing.methods.frost.worked",),
    "app.sizing.grid": ("app.sizing.section.grid",),
    "app.sizing.heat": ("app.sizing.methods.heat",),
    "app.sizing.heat.case": ("app.sizing.methods.heat.case",),
    "app.sizing.heat.fields": ("app.sizing.calculators.heat.fields",),
    "app.sizing.heat.flow": ("app.sizing.methods.heat.flow",),
    "app.sizing.heat.layer_fields": ("app.sizing.calculators.heat.layer_fields",),
    "app.sizing.heat.report": (
        "app.sizing.calculators.heat.report",
        "app.sizing.methods.heat.worked",
    ),
    "app.sizing.heat.target": ("app.sizing.methods.heat.target",),
    "app.sizing.heat.target_report": ("app.sizing.calculators.heat.target_report",),
    "app.sizing.heat.temperature_change": (
        "app.sizing.methods.heat.temperature_change",
        "app.sizing.calculators.heat.medium_fields",
    ),
    "app.sizing.heat.worked": ("app.sizing.methods.heat.worked",),
    "app.sizing.heat.worked_change": ("app.sizing.methods.heat.worked_change",),
    "app.sizing.items": ("app.sizing.section.items",),
    "app.sizing.items.flat": ("app.sizing.section.items.flat",),
    "app.sizing.items.options": ("app.sizing.section.items.options",),
    "app.sizing.items.results": ("app.sizing.section.items.results",),
    "app.sizing.items.steps": ("app.sizing.section.items.steps",),
    "app.sizing.items.worked": ("app.sizing.explanation.items",),
    "app.sizing.legal": ("app.sizing.methods.legal",),
    "app.sizing.legal.equivalent": ("app.sizing.methods.legal.equivalent",),
    "app.sizing.legal.minimum": ("app.sizing.methods.legal.minimum",),
    "app.sizing.legal.report": ("app.sizing.calculators.legal_report",),
    "app.sizing.model": ("app.sizing.fittings",),
    "app.sizing.notices": ("app.sizing.common.notices",),
    "app.sizing.price_table": ("app.sizing.section.price_table",),
    "app.sizing.protection": ("app.sizing.section.step2_protection", "app.sizing.common.sizes"),
    "app.sizing.required_barrier": ("app.sizing.methods.required_barrier",),
    "app.sizing.results": ("app.sizing.section.results", "app.sizing.section.pipe_results"),
    "app.sizing.steps": ("app.sizing.section.steps",),
    "app.sizing.summary": ("app.sizing.section.summary",),
    "app.sizing.worked": ("app.sizing.explanation",),
    "app.sizing.worked.curve": ("app.sizing.common.curve",),
    "app.sizing.worked.energy": ("app.sizing.explanation.energy",),
    "app.sizing.worked.limits": ("app.sizing.explanation.limits",),
    "app.sizing.worked.pipe": ("app.sizing.explanation.pipe",),
    "app.sizing.worked.protection": ("app.sizing.explanation.protection",),
    "app.sizing.worked.step": ("app.sizing.common.step",),
    "app.sizing.worked.terms": ("app.sizing.common.terms", "app.sizing.explanation.figures"),
    "app.store.catalog_copy": ("app.store.catalog.copy",),
    "app.store.catalog_prices": ("app.store.catalog.prices",),
    "app.store.catalog_texts": ("app.store.catalog.texts",),
    "app.store.office_catalog": ("app.store.catalog.office",),
    "app.web.import_form": ("app.web.importing.form",),
    "app.web.import_payload": ("app.web.importing.payload",),
    "app.web.import_preview": ("app.web.importing.preview",),
    "app.web.screens.audit": ("app.web.screens.audit.survey",),
    "app.web.screens.audit_component": ("app.web.screens.audit.component",),
    "app.web.screens.audit_list": ("app.web.screens.audit.listing",),
    "app.web.screens.audit_photos": ("app.web.screens.audit.photos",),
    "app.web.screens.audit_result": ("app.web.screens.audit.result",),
    "app.web.screens.bids": ("app.web.screens.bids.overview", "app.store.bids"),
    "app.web.screens.bids_single": ("app.web.screens.bids.single",),
    "app.web.screens.catalog": ("app.web.screens.catalog.office",),
    "app.web.screens.catalog_form": ("app.web.screens.catalog.form",),
    "app.web.screens.catalog_project": ("app.web.screens.catalog.project",),
    "app.web.screens.tender": ("app.web.screens.tender.draft",),
    "app.web.screens.tender_estimate": ("app.web.screens.tender.estimate",),
}


def _forward(module: ModuleType) -> None:
    """Let the module look up the names that it lacks in their new homes."""

    def look_up(name: str) -> Any:
        homes = map(importlib.import_module, MOVED[module.__name__])
        if name == "__all__":
            names = (one for home in (*homes, module) for one in vars(home))
            return [one for one in names if not one.startswith("_")]
        # A package is asked for a submodule's name before that is imported.
        is_module = any(f"{module.__name__}.{name}" in (old, *new) for old, new in MOVED.items())
        for home in () if name.startswith("__") or is_module else homes:
            if name in vars(home):
                return getattr(home, name)
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = look_up


class _Loader(Loader):
    def __init__(self, own: Loader | None) -> None:
        self._own = own

    def __getattr__(self, name: str) -> Any:
        return getattr(self._own, name)

    def exec_module(self, module: ModuleType) -> None:
        if self._own:
            self._own.exec_module(module)
        _forward(module)


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.loader is None:
            return ModuleSpec(name, _Loader(None), is_package=True)
        spec.loader = _Loader(spec.loader)
        return spec


def moved_property(module: str, function: str) -> Any:
    """A released property whose work is now a function's, in a layer above its class."""
    return property(lambda self: getattr(importlib.import_module(module), function)(self))


def install() -> None:
    sys.meta_path.insert(0, _Finder())
