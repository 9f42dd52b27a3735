"""Marks each test by what it needs, and orders the tests so that all workers end together."""

import inspect
from functools import cache

import pytest

# A test gets a marker if it has one of these as a fixture or parameter, or if its code, its
# fixtures' or its helpers' names one. The slowest kind comes first.
SIGNS = {
    "server": {"serve", "Server"},
    "browser": {"browser"},
    "program": {"saved_by_calc", "subprocess"},
    "pdf": {"PdfReader", "render_pdf"},
    "postgresql": {"postgresql"},
}


def _words_of(code):
    words = set(code.co_names)
    for constant in code.co_consts:
        if inspect.iscode(constant):
            words |= _words_of(constant)
        elif "postgresql" in (constant if isinstance(constant, tuple) else (constant,)):
            words.add("postgresql")
    return words


@cache
def _named_by(function):
    """The names in a function, and in the helpers under tests/ that it calls."""
    names, waiting, seen = set(), [function], set()
    while waiting:
        one = inspect.unwrap(waiting.pop())
        if one in seen or not inspect.isfunction(one) or not one.__module__.startswith("tests."):
            continue
        seen.add(one)
        words = _words_of(one.__code__)
        names |= words
        waiting += filter(inspect.isfunction, map(one.__globals__.get, words))
    return names


def _fixtures(item):
    """Those that the test's own file defines."""
    found = (vars(item.module).get(name) for name in item.fixturenames)
    return [fixture for fixture in found if hasattr(fixture, "__wrapped__")]


def _needs(item):
    parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
    signs = {*item.fixturenames, *(value for value in parameters if isinstance(value, str))}
    signs = signs.union(*map(_named_by, (item.function, *_fixtures(item))))
    if "no_pdf" in signs:
        signs -= SIGNS["pdf"]
    return [marker for marker, known in SIGNS.items() if known & signs]


def _shares_a_fixture(item):
    definitions = item._fixtureinfo.name2fixturedefs.values()
    return any(found[-1].scope == "module" for found in definitions)


def _rank(item):
    return [item.get_closest_marker(marker) is None for marker in SIGNS]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if isinstance(item, pytest.Function):
            for marker in _needs(item):
                item.add_marker(marker)
            if _shares_a_fixture(item):
                item.add_marker(pytest.mark.xdist_group(item.module.__name__))
        if all(_rank(item)):
            item.add_marker("quick")
    items.sort(key=_rank)
