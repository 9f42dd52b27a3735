from decimal import Decimal

from app.sizing.section.steps import size_project
from app.tender.bids import BidSource
from app.tender.comparison import compare
from app.tender.estimate import Equivalents, estimate
from app.tender.handover import hand_over
from app.tender.money import totals
from app.tender.revision import StoredFile
from app.text.words import words
from tests.tender.offers import bid, draft, issued, pipe, plan, section

A = issued(draft(section("K", pipe(50, 10, bends=4))))


def test_each_step_is_rounded_half_up():
    # 12.5 × 80.01 = 1000.125 and 3 × 0.335 = 1.005; 5 % of 1001.14 = 50.057;
    # 2 % of 951.08 = 19.0216; 8.1 % of 932.06 = 75.49686.
    lines = [(Decimal("12.5"), Decimal("80.01")), (Decimal(3), Decimal("0.335"))]
    rates = {"discount_percent": 5, "cash_discount_percent": 2, "vat_percent": Decimal("8.1")}
    found = " ".join(map(str, vars(totals(lines, **rates)).values()))
    assert found == "1001.14 50.06 951.08 19.02 932.06 75.50 1007.56"
    assert totals(lines, deducts_cash_discount=False, **rates).net == Decimal("951.08")


def test_the_estimate_invents_no_price():
    sections = (
        section("K", pipe(50, 10, bends=4, valves=1), pipe(25), prices_per_m={"60.3x60": 100}),
        section("L", pipe(50, 30), prices_per_m={"60.3x60": 120}),
    )
    sized = size_project(plan(*sections))
    found = estimate(draft(*sections), sized, Equivalents(bends_equivalent_m="1.5"))
    # (10 × 100 + 30 × 120) / 40 = 115
    assert [line.unit_price for line in found.systems[0].lines] == [None, 115, 172.5, None]
    assert (found.unpriced, found.totals.net) == (2, 40 * 115 + 4 * 172.5)


def test_only_complete_bids_in_the_currency_are_ranked():
    compared = compare(
        A,
        [
            bid("gap", A, 10, None),
            bid("euro", A, 20, 20, source=BidSource(currency="EUR")),
            bid("dear", A, 110, 50),
            bid("discounted", A, 105, 50, discount_percent=20),
            bid("plain", A, 80, 50),
        ],
    )
    assert [(o.bid.name, o.rank, o.above_lowest_percent) for o in compared.offers] == [
        ("discounted", 1, 0),
        ("plain", 1, 0),
        ("dear", 3, 30),
        ("gap", None, None),
        ("euro", None, None),
    ]
    assert [one.lowest for one in compared.systems[0].subtotals] == [0, 1, 0, 0, 0]


def test_outliers_lie_beyond_30_percent_of_the_median():
    prices = (0, 69.99, 70, 100, 130, 130.01)
    compared = compare(A, [bid("x", A, price, 1) for price in prices])
    cells = compared.systems[0].rows[0][1]
    assert [cell.outlier for cell in cells] == ["low", "low", "", "", "", "high"]
    assert [cell.unit_price for cell in cells if cell.lowest] == [Decimal("69.99")]


def test_every_disagreement_of_a_file_is_told():
    source = BidSource(
        file=StoredFile(digest="0" * 64),
        project_name="Anderes",
        revision="B",
        currency="EUR",
        unknown=("09.0010",),
        quantities={"01.0010": 9},
        amounts={"01.0020": 199},
        vat_percent=19,
        stated_total=1300,
    )
    compared = compare(A, [bid("x", A, 100, 50, source=source)])
    texts = compared.findings(compared.offers[0], words("en"))
    expected = ("Anderes", "revision B", "EUR", "09.0010", "9 instead of 10", "199.00 instead")
    expected += ("19", "1,300.00 as the total; recalculated it is 1,297.20")
    assert all(part in text for part, text in zip(expected, texts, strict=True))


def handed(offer, *sections):
    whole = plan(*sections)
    return hand_over(offer, A.snapshot, whole, size_project(whole), draft(*sections, after=[A]))


def test_handing_over_takes_net_prices_and_tells_of_new_thicknesses():
    offer, _ = bid("x", A, 50, 9, discount_percent=10, cash_discount_percent=2)
    economics = {"economics_adopted": True, "energy_price_per_kwh": 0.11}
    prices = {"60.3x40": 81.85, "60.3x50": 93.35}
    found = handed(offer, section("K", pipe(50), prices_per_m=prices, **economics))
    assert found.sections[0].prices_per_m == prices | {"60.3x60": 44.1}
    assert (found.taken, found.replaced) == (1, 0)
    assert [(one.before_mm, one.pipe.thickness_mm) for one in found.thicknesses] == [(40, 60)]


def test_a_rebuilt_system_and_a_zero_take_no_price():
    rebuilt = handed(bid("x", A, 50, 9)[0], section("K", pipe(50), jacket="pvc"))
    assert (rebuilt.taken, rebuilt.outdated) == (0, ("01",))
    zero = handed(bid("x", A, 0, 9)[0], section("K", pipe(50)))
    assert (zero.taken, zero.out_of_range) == (0, ("01.0010",))
