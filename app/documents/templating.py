"""The one Jinja environment, for screens, drawings and PDFs."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from jinja2.runtime import Context
from markupsafe import Markup, escape

from app.resources import TEMPLATES
from app.sizing.explanation.items import item_steps
from app.text.words import messages

_SUBSCRIPT = re.compile(r"(?<=[^\W\d_])_([^\W_]+)")
_SYMBOL = re.compile(r"(?<![\w{])(Δ?[^\W\d_])_[^\W_]+(?!\w)")
_GREEK = re.compile("[Α-ω]")


def formula(text: str) -> Markup:
    """Set what follows an underscore as a subscript, as in s_d. For our own texts only."""
    return Markup(_SUBSCRIPT.sub(r"<sub>\1</sub>", str(escape(text))))


@cache
def _known_symbols() -> frozenset[str]:
    return frozenset(
        found[0] for pair in messages().values() for found in _SYMBOL.finditer(" ".join(pair))
    )


def symbols(text: str) -> Markup:
    """The same for prose, which may hold users' names such as L_01: they keep their underscore."""

    def marked(found: re.Match[str]) -> str:
        is_ours = found[0] in _known_symbols() or _GREEK.search(found[1])
        return formula(found[0]) if is_ours else found[0]

    return Markup(_SYMBOL.sub(marked, str(escape(text))))


class _Context(Context):
    def call(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        """Jinja would ask at every call whether the function wants the context. None here does."""
        if kwargs:
            kwargs.pop("_block_vars", None)
            kwargs.pop("_loop_vars", None)
        return function(*args, **kwargs)


@cache
def environment() -> Environment:
    """Escapes in every template, whatever its file name ends in."""
    env = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    env.context_class = _Context
    env.filters |= {"symbols": symbols, "formula": formula}
    env.globals["item_steps"] = item_steps
    return env


def render(template: str, /, **context: Any) -> Markup:
    return Markup(environment().get_template(template).render(context))
