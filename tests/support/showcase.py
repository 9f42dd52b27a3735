"""The example project carried on to its bids, through the routes that the screens use."""

import re

from app.sizing.calculators import calculators
from tests.support.pages import save

# Invented prices: each bidder's factor on a price that grows down the list.
BIDDERS = {"Anbieter A": 1.0, "Anbieter B": 1.12, "Anbieter C": 0.94}


def post(client, url, **data):
    """Where a form leads."""
    answer = client.post(url, data=data, follow_redirects=True)
    assert answer.status_code == 200, url
    return answer.url.path


def add_bids(client, home):
    """Issues revision A and prices it for each bidder; returns the last bid's path."""
    post(client, f"{home}/revisions", name="A")
    for turn, (name, factor) in enumerate(BIDDERS.items()):
        bid = post(client, f"{home}/revisions/A/bids", name=name)
        inputs = re.findall(r'name="(bid\.\w+\.unit_prices\.[\d.]+)"', client.get(bid).text)
        prices = {
            field: (None, f"{(38 + row / 2 + (row + turn) % 3 * 4) * factor:.1f}")
            for row, field in enumerate(inputs)
        }
        assert prices and save(client, bid, prices)[0] == 200
    return bid


def add_calculation(client, home, key="heat_flow"):
    example = {name: str(value) for name, value in calculators()[key].example.items()}
    saved = post(client, f"/calculators/{key}", project=home.rpartition("/")[2], **example)
    assert saved.startswith(home)
    return saved
