"""A release's interface as lines of text: `python -m tests.released.interface`.

Run it once for a release. test_interface.py holds every later version to each list.
"""

import ast
import importlib
import inspect
import json
import pkgutil
import re
from pathlib import Path

import typer

import app
from app.cli import cli
from app.web import api, screens
from app.web.application import routers

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


def routes():
    """Each route with the names of what it takes in the query or in a form."""
    found = {"GET /openapi.json": []}
    for prefix, package in (("", screens), ("/api/v1", api)):
        for route in (route for router in routers(package) for route in router.routes):
            taken = route.dependant.query_params + route.dependant.body_params
            path = re.sub(r"\{\w+", "{", prefix + route.path)
            found |= {f"{method} {path}": [p.alias for p in taken] for method in route.methods}
    return found


def commands(command=None, name="kaltplan"):
    command = command or typer.main.get_command(cli)
    found = {name: [opt for param in command.params for opt in param.opts + param.secondary_opts]}
    for word, inner in getattr(command, "commands", {}).items():
        found |= commands(inner, f"{name} {word}")
    return found


def arguments(thing):
    """`name` can be passed by position, `*name` only by keyword; `=` marks a default."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    marks = {"KEYWORD_ONLY": "*", "VAR_POSITIONAL": "...", "VAR_KEYWORD": "**"}
    return [
        marks.get(p.kind.name, "") + p.name + ("" if p.default is p.empty else "=")
        for p in parameters
    ]


def defined(body):
    """The public names that a module or a class defines itself, with their nodes."""
    for node in body:
        if isinstance(node, (*FUNCTIONS, ast.ClassDef)):
            names = [node.name]
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = getattr(node, "targets", None) or [node.target]
            names = [n.id for t in targets for n in ast.walk(t) if isinstance(n, ast.Name)]
        else:
            continue
        yield from ((name, node) for name in names if not name.startswith("_"))


def names():
    found = {}
    for info in pkgutil.walk_packages(app.__path__, "app."):
        if "._" in info.name:
            continue
        module = importlib.import_module(info.name)
        found[info.name] = None
        found |= {f"{info.name}:{name}": None for name in getattr(module, "__all__", ())}
        for name, node in defined(ast.parse(inspect.getsource(module)).body):
            thing, key = getattr(module, name), f"{info.name}:{name}"
            found[key] = arguments(thing) if hasattr(node, "body") else None
            for member, inner in defined(node.body) if isinstance(node, ast.ClassDef) else ():
                method = getattr(thing, member) if isinstance(inner, FUNCTIONS) else None
                found[f"{key}.{member}"] = arguments(method) if callable(method) else None
    return found


def main():
    target = Path(__file__).parent / app.__version__ / "interface.jsonl"
    parts = {"route": routes(), "command": commands(), "name": names()}
    with target.open("x", encoding="utf-8") as file:
        for kind, found in parts.items():
            for key, taken in sorted(found.items()):
                print(json.dumps([kind, key, taken], ensure_ascii=False), file=file)


if __name__ == "__main__":
    main()
