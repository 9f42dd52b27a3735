"""Every message is complete, and every key that is written out in the code exists."""

import ast
import re
from pathlib import Path
from string import Formatter
from typing import get_args

import app
from app.catalog.entries import JacketKind, Place
from app.resources import TEMPLATES
from app.sizing.common.notices import Level
from app.sizing.section.pipe_results import Limit
from app.text.words import Country, Language, messages

PREFIXES = {
    "t": "",
    "Message": "",
    "InputError": "problem.",
    "info": "notice.",
    "warning": "notice.",
    "blocking": "notice.",
    "Notice": "notice.",
}
# Only a whole first argument: t("step." ~ n) is no literal key.
TEMPLATE_CALL = re.compile(r"""\bt\(\s*(["'])([\w.-]+)\1\s*[,)]""")


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


def literals(node):
    if isinstance(node, ast.IfExp):
        return literals(node.body) + literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def calls_in_code():
    """(place, key, the names of the values passed, or None where they cannot be read off)."""
    for path in Path(app.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if not isinstance(node, ast.Call) or not node.args:
                continue
            name = getattr(node.func, "id", None)
            if getattr(node.func, "attr", None) == "t":
                name = "t"
            if name in PREFIXES:
                passed = {keyword.arg for keyword in node.keywords}
                if None in passed or name in ("Message", "Notice"):
                    passed = None
                for key in literals(node.args[0]):
                    yield f"{path.name}:{node.lineno}", PREFIXES[name] + key, passed


def test_every_message_has_both_languages_with_the_same_placeholders():
    assert len(messages()) > 150
    for key, texts in messages().items():
        assert isinstance(texts, list) and len(texts) == 2, key
        german, english = texts
        assert german.strip() and english.strip(), key
        assert placeholders(german) == placeholders(english), key


def test_every_placeholder_has_a_name_and_a_known_format():
    for key, texts in messages().items():
        for text in texts:
            for _, name, spec, _ in Formatter().parse(text):
                assert name is None or name.isidentifier(), key
                assert re.fullmatch(r"\d*|#[^|]*\|[^|]*", spec or ""), key


def test_every_key_in_the_code_exists_and_gets_its_values():
    calls = list(calls_in_code())
    assert len(calls) > 30
    assert [(place, key) for place, key, _ in calls if key not in messages()] == []
    assert [
        (place, key)
        for place, key, passed in calls
        if passed is not None and not placeholders(messages()[key][0]) <= passed
    ] == []


def test_every_key_in_the_templates_exists():
    used = {
        (path.name, match[2])
        for path in TEMPLATES.rglob("*.*")
        for match in TEMPLATE_CALL.finditer(path.read_text(encoding="utf-8"))
    }
    assert used
    assert sorted(use for use in used if use[1] not in messages()) == []


def test_every_choice_has_its_word():
    choices = {
        "place": Place,
        "jacket_kind": JacketKind,
        "level": Level,
        "limit": Limit,
        "country": Country,
        "language": Language,
    }
    keys = {f"{topic}.{value}" for topic, kind in choices.items() for value in get_args(kind)}
    assert keys - messages().keys() == set()
