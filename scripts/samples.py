"""Makes the docs' screenshots and the sample tender from the example project."""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.support.pages import example
from tests.support.server import Server
from tests.support.showcase import add_bids

DOCS = Path(__file__).parents[1] / "docs"
WIDTH_PX, HEIGHT_PX = 1440, 900


def prepare(server: Server) -> dict[str, str]:
    """Writes the tender, and returns the path of each picture's screen."""
    with server.client() as client:
        home, sections = example(client)
        tender = client.get(f"{home}/tender.pdf").raise_for_status()
        add_bids(client, home)
    (DOCS / "sample-tender.pdf").write_bytes(tender.content)
    steps = f"{home}/sections/{sections[-1]}/step"
    return {
        "step-2": f"{steps}/2",
        "calculator": "/calculators/heat_flow",
        "price-comparison": f"{home}/bids",
    }


def save_small(screenshot: bytes, target: Path) -> None:
    picture = Image.open(io.BytesIO(screenshot)).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(
        target, optimize=True
    )


def photograph(server: Server, screens: dict[str, str]) -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page(
            base_url=server.url, viewport={"width": WIDTH_PX, "height": HEIGHT_PX}
        )
        page.context.add_cookies([{"name": "language", "value": "en", "url": server.url}])
        for name, path in screens.items():
            answer = page.goto(path)
            if answer is None or not answer.ok:
                raise SystemExit(f"{path} does not open")
            save_small(page.screenshot(), DOCS / "images" / f"{name}.png")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        server = Server(f"sqlite:///{scratch}/samples.sqlite3").start()
        try:
            photograph(server, prepare(server))
        finally:
            server.kill()


if __name__ == "__main__":
    main()
