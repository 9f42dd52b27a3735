"""Editing a model as text, so that every byte which is not ours stays as it is.

A library that writes the file anew drops comments and whatever it could not read, and rounds.
"""

import re
from collections.abc import Collection, Container
from typing import TypeAlias

_STRING = rb"'(?:[^'\\]++|\\\\|\\S\\.|\\)*+'"
_COMMENT = rb"/\*.*?\*/"
_PASSED = _STRING + b"|" + _COMMENT
_STATEMENT = re.compile(
    _PASSED + rb"|#(\d+)\s*=(?:[^;'/]++|" + _PASSED + rb"|/)*+;(?:\r?\n)?", re.DOTALL
)
_LANDMARK = re.compile(_PASSED + rb"|#(\d+)|(ENDSEC)|(END-ISO-10303-21)", re.DOTALL)
_TOKEN = re.compile(_PASSED + rb"|#\d+|[^(),'/#]+|.", re.DOTALL)
_HOLE = b"\0"
_NOT_PLAIN = re.compile(r"[^ -~]")


class Token(str):
    """Written as it stands: a reference, an enumeration's value or a typed value."""


Value: TypeAlias = "str | float | list[Value] | None"


def _escaped(found: re.Match[str]) -> str:
    code = ord(found[0])
    return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"


def _written(value: Value) -> str:
    if value is None:
        return "$"
    if isinstance(value, Token):
        return value
    if isinstance(value, str):
        return "'" + _NOT_PLAIN.sub(_escaped, value.replace("\\", "\\\\").replace("'", "''")) + "'"
    if isinstance(value, list):
        return "(" + ",".join(map(_written, value)) + ")"
    if isinstance(value, int):
        return str(value)
    digits, e, exponent = f"{value + 0.0:.15G}".partition("E")
    return digits + ("" if "." in digits else ".") + e + exponent


def typed(name: str, value: Value) -> Token:
    return Token(f"{name.upper()}({_written(value)})")


def _unlinked(statement: bytes, gone: Container[int]) -> bytes:
    """A list loses what is gone. An attribute of which nothing is left becomes `$`."""
    lists = [[b""]]
    for token in _TOKEN.findall(statement):
        if token == b"(":
            lists.append([b""])
        elif token == b",":
            lists[-1].append(b"")
        elif token == b")":
            items = lists.pop()
            if len(lists) == 1:
                items = [b"$" if _HOLE in item else item for item in items]
            left = [item for item in items if _HOLE not in item]
            lists[-1][-1] += b"(" + b",".join(left) + b")" if left else _HOLE
        else:
            lists[-1][-1] += _HOLE if token[:1] == b"#" and int(token[1:]) in gone else token
    return lists[0][0]


def without(text: bytes, gone: Collection[int], holders: Container[int]) -> bytes:
    """Without the statements that are `gone`, and without the `holders`' references to them."""

    def left(found: re.Match[bytes]) -> bytes:
        number = int(found[1] or -1)
        if number in gone:
            return b""
        return _unlinked(found[0], gone) if number in holders else found[0]

    return _STATEMENT.sub(left, text) if gone else text


class Appendix:
    """New entities at the end of a model's data."""

    def __init__(self, text: bytes) -> None:
        """Raises `ValueError` if the data have no end."""
        self._text, self._lines = text, list[bytes]()
        self._newline = b"\r\n" if b"\r\n" in text[:1000] else b"\n"
        # References count too: one that leads nowhere must not come to mean an entity of ours.
        self._number = self._end = 0
        for found in _LANDMARK.finditer(text):
            if found[1]:
                self._number = max(self._number, int(found[1]))
            elif found[2]:
                self._end = found.start()
            elif found[3] and self._end:
                return
        raise ValueError("the data have no end")

    def add(self, entity: str, *attributes: Value) -> Token:
        self._number += 1
        line = f"#{self._number}={entity.upper()}{_written(list(attributes))};"
        self._lines.append(line.encode("ascii") + self._newline)
        return Token(f"#{self._number}")

    def whole(self) -> bytes:
        text = memoryview(self._text)
        return b"".join((text[: self._end], *self._lines, text[self._end :]))
