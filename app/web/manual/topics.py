"""Which page of the manual explains which screen."""

import re

from app.web.manual.pages import INDEX, help_url
from app.web.visit import Visit

_PROJECT = "/projects/*"
_SECTION = f"{_PROJECT}/sections/*"
_SHELVES = {
    "minimums": "minimum-thicknesses-of-your-own",
    "prices": "price-lists-and-texts",
    "section_texts": "price-lists-and-texts",
    "terms_texts": "price-lists-and-texts",
    "section_templates": "section-templates",
}

# A `*` is one step of the path, and the first entry that fits holds. The anchors are the English
# ones, which the German pages have too.
TOPICS = {
    "/": INDEX,
    "/projects/new": "first-project",
    "/open": "office#passing-a-project-on",
    _PROJECT: "projects",
    f"{_PROJECT}/data": "projects#project-and-sections",
    f"{_PROJECT}/pipes": "projects#many-pipes-at-once",
    f"{_PROJECT}/pipes/sections": "projects#many-pipes-at-once",
    f"{_SECTION}/step/1": "thickness#step-1-design-basis",
    f"{_SECTION}/step/2": "thickness#step-2-condensation-and-moisture",
    f"{_SECTION}/step/3": "thickness#step-3-cold-protection",
    f"{_SECTION}/step/4": "thickness#step-4-economics",
    f"{_SECTION}/step/specification": "tender#preparing-the-tender",
    f"{_SECTION}/step/*": "thickness",
    f"{_SECTION}/variants": "variants",
    "/import": "import",
    f"{_PROJECT}/import": "import",
    f"{_PROJECT}/tender": "tender",
    f"{_PROJECT}/tender/estimate": "tender#the-cost-estimate",
    f"{_PROJECT}/revisions/new": "tender#issuing-a-revision",
    f"{_PROJECT}/bids": "bids",
    f"{_PROJECT}/bids/*": "bids#entering-a-bid",
    f"{_PROJECT}/site?view=order": "site#ordering",
    f"{_PROJECT}/site?view=spacing": "site#distances",
    f"{_PROJECT}/site?view=checks": "site#acceptance",
    f"{_PROJECT}/site": "site",
    f"{_PROJECT}/site/model": "site#does-it-fit",
    "/quick": "calculators#quick-sizing",
    "/calculators": "calculators",
    "/calculators/heat_flow": "calculators#heat-flow-by-vdi-2055",
    "/calculators/target": "calculators#thickness-for-a-target",
    "/calculators/elastomer": "calculators#condensation-on-elastomer-foam",
    "/calculators/barrier": "calculators#required-vapour-barrier",
    "/calculators/frost": "calculators#frost-protection",
    "/calculators/temperature_change": "calculators#temperature-change",
    "/calculators/legal": "calculators#legal-minimum",
    "/calculators/equivalent": "calculators#equivalent-thickness",
    "/calculators/curve": "calculators#conductivity-curve",
    "/calculators/*": "calculators",
    f"{_PROJECT}/calculations": "calculators#sharing-printing-saving",
    f"{_PROJECT}/calculations/*": "calculators",
    f"{_PROJECT}/audit": "audit",
    f"{_PROJECT}/audit/plant": "audit#preparing-the-visit",
    f"{_PROJECT}/audit/list": "audit#taking-components-from-a-list",
    f"{_PROJECT}/audit/components/*": "audit#surveying-a-component",
    f"{_PROJECT}/audit/result": "audit#reading-the-result",
    "/catalog/positions": "tender#own-positions",
    "/catalog/positions/*": "tender#own-positions",
    "/catalog/years": "climate#a-climate-year",
    "/catalog/years/*": "climate#where-the-files-come-from",
    **{
        f"/catalog/{shelf}{entry}": f"office#{anchor}"
        for shelf, anchor in _SHELVES.items()
        for entry in ("", "/*")
    },
    "/catalog": "office#catalogue",
    "/catalog/*": "office#catalogue",
    "/catalog/*/*": "office#entering-a-product-of-your-own",
    f"{_PROJECT}/catalog": "office#when-the-catalogue-changes",
    f"{_PROJECT}/history": "office#history",
    f"{_PROJECT}/history/*": "office#history",
    f"{_PROJECT}/history/*/restore": "office#history",
    "/settings/office": "office#country-and-letterhead",
    "/settings/accounts": "office#accounts",
    "/account": "office#accounts",
    "/sign-in": "office#accounts",
}

_PATTERNS = [
    (re.compile(re.escape(path).replace(r"\*", "[^/?]+")), topic) for path, topic in TOPICS.items()
]


def topic_of(path: str) -> str | None:
    return next((topic for pattern, topic in _PATTERNS if pattern.fullmatch(path)), None)


def help_link(visit: Visit) -> str:
    """A page that answers a post has no entry, and takes that of the nearest path above it."""
    path = visit.request.url.path
    topic = topic_of(f"{path}?view={visit.request.query_params.get('view', '')}")
    while path and not topic:
        topic, path = topic_of(path), path.rpartition("/")[0]
    slug, _, anchor = (topic or INDEX).partition("#")
    country = visit.t.country
    return help_url(slug, anchor, None if country == visit.office_country else country)
