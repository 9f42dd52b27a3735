import re
import shutil

from app.web import assets


def test_a_page_names_assets_that_may_be_kept_for_good(client):
    page = client.get("/")
    assert page.headers["cache-control"] == "no-store"
    named = re.findall(r'"(/static/[^"]+)"', page.text)
    assert len(named) > 5
    for path in (*named, f"{assets.assets_path()}/fonts/SourceSansPro-Regular.otf"):
        assert client.get(path).headers["cache-control"] == "max-age=31536000, immutable"


def test_a_plain_path_is_asked_for_again_and_a_miss_is_not_kept(client):
    assert client.get("/static/css/base.css").headers["cache-control"] == "no-cache"
    for path in (f"{assets.assets_path()}/none.css", "/static/000000000000/css/base.css"):
        answer = client.get(path)
        assert (answer.status_code, answer.headers["cache-control"]) == (404, "no-store")


def test_the_path_follows_the_content(tmp_path, monkeypatch):
    shipped = assets.assets_path()
    monkeypatch.setattr(assets, "STATIC", shutil.copytree(assets.STATIC, tmp_path / "static"))
    assert assets.assets_path.__wrapped__() == shipped
    with (tmp_path / "static/js/status.js").open("a") as script:
        script.write("\n")
    assert assets.assets_path.__wrapped__() != shipped
