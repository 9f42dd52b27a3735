"""Every route, command option and public name of a release still takes its arguments."""

import importlib
import json
from pathlib import Path

import pytest

from tests.released import interface

LISTS = sorted(Path(__file__).parent.glob("*/interface.jsonl"))
each_release = pytest.mark.parametrize("path", LISTS, ids=lambda path: path.parent.name)


def released(path, kind):
    rows = map(json.loads, path.read_text("utf-8").splitlines())
    return {key: taken for its_kind, key, taken in rows if its_kind == kind}


def lost(then, now):
    return [
        key if key not in now else (key, set(taken) - set(now[key]))
        for key, taken in then.items()
        if key not in now or not set(taken) <= set(now[key])
    ]


def still_callable(then, now):
    """Whether every call that fitted the old arguments fits the new ones."""

    def positional(taken):
        return [name.rstrip("=") for name in taken if name[0] not in "*."]

    def bare(name):
        return name if name.startswith(("**", "...")) else name.strip("*=")

    def required(taken):
        return {bare(name) for name in taken if not name.endswith("=") and bare(name)[0].isalpha()}

    return (
        positional(now)[: len(positional(then))] == positional(then)
        and set(map(bare, then)) <= set(map(bare, now))
        and required(now) <= required(then)
    )


def fault(key, taken):
    module, _, path = key.partition(":")
    try:
        thing = importlib.import_module(module)
        for name in filter(None, path.split(".")):
            fields = (
                *getattr(thing, "model_fields", ()),
                *getattr(thing, "__dataclass_fields__", ()),
            )
            declared = (
                getattr(base, "__annotations__", ()) for base in getattr(thing, "__mro__", ())
            )
            if name in fields or (taken is None and any(name in names for names in declared)):
                return None
            thing = getattr(thing, name)
    except (ImportError, AttributeError) as error:
        return f"{key}: {error}"
    now = None if taken is None else interface.arguments(thing)
    if taken is not None and not still_callable(taken, now):
        return f"{key}: {taken} became {now}"
    return None


def test_the_first_release_is_listed():
    assert len(released(LISTS[0], "name")) > 2000


@each_release
def test_routes_and_their_parameters_stay(path):
    assert lost(released(path, "route"), interface.routes()) == []


@each_release
def test_commands_and_their_options_stay(path):
    assert lost(released(path, "command"), interface.commands()) == []


@each_release
def test_python_names_and_their_arguments_stay(path):
    faults = (fault(key, taken) for key, taken in released(path, "name").items())
    assert list(filter(None, faults)) == []


@pytest.mark.parametrize(
    ("now", "fits"),
    [
        (["a", "b=", "c=", "*d="], True),
        (["b=", "a", "*d="], False),
        (["a", "b", "*d="], False),
        (["a", "b=", "*d=", "*e"], False),
        (["a", "b="], False),
    ],
)
def test_a_changed_signature_is_noticed(now, fits):
    assert still_callable(["a", "b=", "*d="], now) == fits


def test_a_lost_name_is_noticed():
    assert fault("app.text.words:nothing", None)
    assert fault("app.nothing", None)
    assert fault("app.text.words:words", ["tongue"])
