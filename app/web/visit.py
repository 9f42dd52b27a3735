"""What a route needs of a request: the database, the language, and ways to answer."""

import re
import unicodedata
from collections.abc import AsyncIterator, Mapping
from typing import Annotated, Any
from urllib.parse import quote, urlencode

from fastapi import Depends, Request
from fastapi.responses import HTMLResponse, RedirectResponse, Response
from starlette.datastructures import FormData, UploadFile

from app import __version__
from app.documents.templating import render
from app.store.accounts import Account, Role
from app.store.database import Database
from app.store.tree import Tree, load_tree
from app.text.fields import clean_text
from app.text.problems import InputError
from app.text.words import Country, Language, Words, words
from app.web.assets import assets_path
from app.web.citations import link_citations
from app.web.settings import Settings

MOST_FORM_FIELDS = 60_000
LARGEST_FORM_FIELD = 20 * 2**20


class Visit:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.settings: Settings = request.app.state.settings
        self.database: Database = request.app.state.database
        self.language: Language = "en" if request.cookies.get("language") == "en" else "de"
        stored: Country | None = getattr(request.state, "country", None)
        self.office_country: Country = stored or self.settings.country
        self.t: Words = words(self.language, self.office_country)
        self.account: Account | None = getattr(request.state, "account", None)
        self.one_seat: bool = getattr(request.state, "one_seat", False)
        self.author = self.account.name if self.account else ""
        self.tree: Tree | None = None

    def enter(self, tree: Tree) -> Tree:
        """From here on, the page belongs to this project and follows its country."""
        self.tree = tree
        self.use_country(tree.project.country)
        return tree

    def use_country(self, country: Country) -> None:
        self.t = words(self.language, country)

    def open(self, project_id: str, kinds: tuple[str, ...] | None = None) -> Tree:
        """Load a project, whole or with the parts of some kinds, and enter it."""
        with self.database.read() as connection:
            return self.enter(load_tree(connection, project_id, kinds))

    def may(self, role: Role) -> bool:
        """For what a page offers. `app.web.access` decides what a request may do."""
        return self.account.may(role) if self.account else self.one_seat

    @property
    def may_edit(self) -> bool:
        return self.may("planner") and (self.tree is None or self.tree.state == "active")

    @property
    def address(self) -> str:
        return self.request.client.host if self.request.client else ""

    @property
    def assets(self) -> str:
        return assets_path()

    @property
    def is_htmx(self) -> bool:
        return "hx-request" in self.request.headers

    @property
    def theme(self) -> str:
        chosen = self.request.cookies.get("theme", "")
        return chosen if chosen in ("light", "dark") else "auto"

    @property
    def here(self) -> str:
        """A URL that shows this page again."""
        url = self.request.url
        if self.request.method != "GET":
            return f"/projects/{self.tree.id}" if self.tree else "/"
        return f"{url.path}?{url.query}" if url.query else url.path

    @property
    def back(self) -> str:
        """The page of this server that sent the user here and awaits them, if any."""
        wanted = self.request.query_params.get("back", "")
        return wanted if local_path(wanted) == wanted else ""

    def page(self, template: str, /, status: int = 200, **context: Any) -> HTMLResponse:
        shared = {"visit": self, "t": self.t, "tree": self.tree, "version": __version__}
        html = str(render(template, **shared | context))
        is_manual = self.request.url.path.startswith("/help")
        return HTMLResponse(html if is_manual else link_citations(html, self.t), status)

    def redirect(self, path: str, /, **query: object) -> Response:
        path, _, anchor = path.partition("#")
        url = path + (f"?{urlencode(query)}" if query else "") + (f"#{anchor}" if anchor else "")
        if self.is_htmx:
            return Response(headers={"HX-Redirect": url})
        return RedirectResponse(url, 303)


def local_path(text: str) -> str:
    """A path on this server to go back to; the start page for anything else."""
    return text if re.fullmatch(r"/(?![/\\])[!-~]*", text) else "/"


def file_name(*parts: str) -> str:
    """Users' text with nothing left but letters, digits and dashes."""
    return "_".join(filter(None, (re.sub(r"[^\w-]+", "-", p).strip("-")[:60] for p in parts)))


def download(content: bytes, media_type: str, *name_parts: str, suffix: str) -> Response:
    """A file whose name is made from users' text."""
    name = file_name(*name_parts)
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    plain = re.sub(r"[^\w-]", "", plain)
    names = f"filename=\"{plain}{suffix}\"; filename*=UTF-8''{quote(name + suffix)}"
    return Response(
        content, media_type=media_type, headers={"Content-Disposition": f"attachment; {names}"}
    )


def uploaded(form: FormData, name: str = "file") -> tuple[str, bytes]:
    """The name and the content of an uploaded file."""
    file = form.get(name)
    if not isinstance(file, UploadFile) or not file.filename:
        raise InputError("file_missing", name)
    return str(clean_text(file.filename))[-150:], file.file.read()


async def _visit(request: Request) -> Visit:
    return Visit(request)


async def _form(request: Request) -> AsyncIterator[FormData]:
    async with request.form(max_fields=MOST_FORM_FIELDS, max_part_size=LARGEST_FORM_FIELD) as form:
        yield form


CurrentVisit = Annotated[Visit, Depends(_visit)]
PostedForm = Annotated[FormData, Depends(_form)]
"""With uploads and repeated fields."""


async def _texts(form: PostedForm) -> Mapping[str, str]:
    return {name: value for name, value in form.multi_items() if isinstance(value, str)}


Posted = Annotated[Mapping[str, str], Depends(_texts)]
"""The last text of each field."""
