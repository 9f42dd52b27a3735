from decimal import Decimal

import pytest

from app.exchange.bids.files import BidFile
from app.sizing.model import Section
from app.store.bids import add_bid, bid_from_file, comparison, take_prices
from app.store.change import changing
from app.store.projects import create_project
from app.store.transfer import export_project, import_project
from app.store.tree import load_tree
from app.tender.revision import Revision
from app.text.problems import InputError
from tests.tender.offers import draft, issued, pipe, plan, section


def test_a_bid_is_stored_once_moves_with_the_project_and_hands_over(database):
    keller = section("K", pipe(50, bends=2))
    project_id, revision = create_project(database, plan(keller), ""), issued(draft(keller))
    with changing(database, project_id, "") as change:
        change.add(revision)
    prices = {"01.0010": Decimal("80.10"), "01.0020": Decimal(-1), "7": Decimal(1)}

    def receive():
        bid, source = bid_from_file(BidFile(prices=prices), "a.x84", b"file", revision)
        add_bid(database, project_id, revision.id, bid, "", (source, b"file"))

    receive()
    with pytest.raises(InputError, match="bid_twice"):
        receive()
    moved = import_project(database, export_project(database, project_id)[1], "")
    with database.read() as connection:
        tree = load_tree(connection, moved)
    (offer,) = comparison(tree, *tree.all(Revision)).offers
    assert (offer.totals.net, offer.missing) == (801, 1)
    assert (offer.source.unknown, offer.source.refused) == (("7",), {"01.0020": -1})
    assert take_prices(database, moved, offer.bid.id, "").taken == 1
    with database.read() as connection:
        assert load_tree(connection, moved).all(Section)[0].prices_per_m == {"60.3x60": 80.1}
