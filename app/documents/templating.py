"""The one Jinja environment, for screens, drawings and PDFs."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from jinja2.runtime import Context
from markupsafe import Markup, escape

from app.resources import TEMPLATES

_SUBSCRIPT = re.compile(r"(?<=[^\W\d_])_([^\W_]+)")


def symbols(text: str) -> Markup:
    """Set what follows an underscore as a subscript, as in s_d. For our own texts only."""
    return Markup(_SUBSCRIPT.sub(r"<sub>\1</sub>", str(escape(text))))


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
    env.filters["symbols"] = symbols
    return env


def render(template: str, /, **context: Any) -> Markup:
    return Markup(environment().get_template(template).render(context))
