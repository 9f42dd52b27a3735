import io
import zipfile
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.exchange.bids.files import read_bid
from app.exchange.gaeb import x83
from app.exchange.pipe_export import pipe_list_xlsx
from app.exchange.workbook.tender import tender_workbook
from app.text.problems import InputError
from app.text.words import words
from tests.support.draws import draws
from tests.support.formats import filled, small_sized, small_tender

EN = words("en")
WORKBOOK = tender_workbook(small_tender())
PRICED = filled(WORKBOOK, {"position:01.0010": 12.5})
X84 = """<?xml version="1.0" encoding="UTF-8"?>
<GAEB xmlns="http://www.gaeb.de/GAEB_DA_XML/DA84/3.3"><Award><DP>84</DP>
<AwardInfo><Cur>EUR</Cur><CashDiscount><CashDiscDays>14</CashDiscDays>
<DiscountPcnt>2</DiscountPcnt></CashDiscount></AwardInfo>
<CTR><Address><Name1>Kälte GmbH</Name1></Address></CTR><BoQ><BoQInfo>
<BoQBkdn><Type>BoQLevel</Type><Length>2</Length></BoQBkdn>
<BoQBkdn><Type>Item</Type><Length>4</Length></BoQBkdn>
<Totals><Total>200.00</Total><DiscountAmt>6.00</DiscountAmt></Totals></BoQInfo>
<BoQBody><BoQCtgy RNoPart="1"><BoQBody><Itemlist>
<Item RNoPart="10"><UP>12.50</UP>
<BidComm><p><span>ohne Ge</span><span>rüst</span></p></BidComm></Item>
<Item RNoPart="20"><NotOffered>Yes</NotOffered><UP>0</UP></Item>
<Item RNoPart="30"><UP/></Item><Item RNoPart="40"><UP>0</UP></Item>
</Itemlist></BoQBody></BoQCtgy></BoQBody></BoQ></Award></GAEB>"""


def refusal(content, name="bid"):
    with pytest.raises(InputError) as caught:
        read_bid(content, name)
    return EN.problem(caught.value)


def rezipped(content, member, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return out.getvalue()


@pytest.mark.parametrize(
    ("typed", "price"),
    [
        ("12,50", "12.5"),
        ("1'240.–", "1240"),
        ("Fr. 7.-", "7"),
        ("1.240,50 CHF", "1240.5"),
        (0, "0"),
    ],
)
def test_typed_prices_are_read_and_empty_ones_are_absent(typed, price):
    entries = {"position:01.0010": typed, "position:01.0020": "–", "discount": "2,5 %"}
    bid = read_bid(filled(WORKBOOK, entries), "bid.xlsx")
    assert (bid.prices, bid.discount_percent) == ({"01.0010": D(price)}, D("2.5"))
    assert len(bid.notices) == isinstance(typed, str)
    assert bid.stated_total is None


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("1.240", "1240"),
        ("inkl.", "inkl."),
        (-3, "negative"),
        ("12 €", "currency"),
        (1e20, "large"),
    ],
)
def test_a_doubtful_price_is_refused_with_its_place(typed, cause):
    said = refusal(filled(WORKBOOK, {"position:01.0020": typed}))
    assert said.startswith("Sheet “C Positionen”, row ")
    assert "Position 01.0020" in said and cause in said


def test_a_discount_over_100_percent_is_refused():
    assert "Discount: 500" in refusal(filled(PRICED, {"discount": 5}))


def test_a_rearranged_workbook_is_read():
    def rearrange(book):
        sheet = book["C Positionen"]
        for merged in list(sheet.merged_cells.ranges):
            sheet.unmerge_cells(str(merged))
        row = next(cell.row for cell in sheet["B"] if cell.value == "01.0010")
        sheet.cell(row, 4, 11)
        sheet.insert_rows(row)
        sheet.cell(row, 3, "Gerüst")
        sheet.cell(row, 6, 900)
        sheet.insert_rows(1, 2)
        sheet.insert_cols(5)
        sheet.title = "Preise"
        book.create_sheet("Kalkulation", 0)["A1"] = "01.0010"

    blank = "blank:01 / 1.08 Dämmstoff, Fabrikat und Typ"
    bid = read_bid(filled(PRICED, {"reservations": "ohne Gerüst", blank: "X 1"}, rearrange), "b")
    assert (bid.prices, bid.quantities["01.0010"]) == ({"01.0010": D("12.5")}, 11)
    assert bid.remarks == f"ohne Gerüst\n{blank.removeprefix('blank:')}: X 1"
    assert ["“Gerüst” with the value 900" in EN.value(n) for n in bid.notices] == [True]


def test_moved_or_copied_positions_are_refused():
    def rename(book):
        next(c for c in book["C Positionen"]["B"] if c.value == "01.0010").value = "01.0020"

    assert "Cells were moved" in refusal(filled(PRICED, {}, rename))
    copied = filled(PRICED, {}, lambda book: book.copy_worksheet(book["C Positionen"]))
    assert "comes twice" in refusal(copied)


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "ISO-8859-1"])
def test_an_x84_is_read(encoding):
    bid = read_bid(X84.replace("UTF-8", encoding).encode(encoding), "bid.xml")
    assert (bid.bidder, bid.prices) == ("Kälte GmbH", {"01.0010": D("12.5"), "01.0040": 0})
    assert (bid.discount_percent, bid.cash_discount_percent, bid.cash_discount_days) == (3, 2, 14)
    assert bid.remarks == "01.0010: ohne Gerüst"


def test_discounts_on_groups_and_positions_are_worked_into_the_price():
    off = "<DiscountPcnt>{}</DiscountPcnt>"
    text = X84.replace("12.50</UP>", "12.50</UP>" + off.format(20))
    text = text.replace("</BoQCtgy>", f"<Totals>{off.format(10)}</Totals></BoQCtgy>")
    bid = read_bid(text.encode(), "bid.x84")
    assert (bid.prices["01.0010"], len(bid.notices)) == (9, 2)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "PDF"),
        (b"a;b", "not a bid"),
        (b"<html/>", "not a bid"),
        (WORKBOOK, "no unit price"),
        (PRICED[:3000], "damaged"),
        (pipe_list_xlsx(small_sized()), "not the tender's workbook"),
        (x83(small_tender()), "call for bids (X83)"),
        (X84.replace("<DP>84", "<DP>86").encode(), "phase 86"),
        (X84.replace("12.50", "NaN").encode(), "Position 01.0010 (line 10, element UP)"),
        (X84.replace('"20"', '"0010"').encode(), "comes twice"),
        (X84.replace("<GAEB", '<!DOCTYPE GAEB [<!ENTITY a "aa">]><GAEB').encode(), "DOCTYPE"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_bid_is_refused(content, said):
    assert said in refusal(content)


def test_files_beyond_the_limits_are_refused():
    sheet = "xl/worksheets/sheet3.xml"
    assert "20\u00a0MB" in refusal(b"<" * (20 * 2**20 + 1))
    assert "unpacks" in refusal(rezipped(PRICED, sheet, lambda xml: xml + b" " * 201 * 2**20))
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    assert refusal(rezipped(PRICED, sheet, lambda xml: xml.replace(b"</sheetData>", far)))


def reads_or_refuses(content):
    try:
        bid = read_bid(content, "bid")
    except InputError as error:
        assert EN.problem(error)
    else:
        assert bid.prices and all(price.is_finite() for price in bid.prices.values())
        assert 0 <= bid.discount_percent <= 100
        assert all(EN.value(notice) for notice in bid.notices)


SEEDED = settings(derandomize=True, deadline=None, max_examples=draws(60), database=None)
SCRAPS = st.text("0123456789.,-+e%'– <>/\"", max_size=12) | st.text(max_size=5)


@SEEDED
@given(st.sampled_from([PRICED, X84.encode()]), st.integers(0, 10**6), st.binary(max_size=8))
def test_damaged_bytes_are_read_or_refused(content, place, scrap):
    place %= len(content)
    reads_or_refuses(content[:place] + scrap + content[place + len(scrap) :])


@SEEDED
@given(st.sampled_from(["12.50", "200.00", "6.00", "14", "10", "4", "2"]), SCRAPS)
def test_any_value_in_an_x84_is_read_or_refused(old, new):
    reads_or_refuses(X84.replace(f">{old}<", f">{new}<").replace(f'"{old}"', f'"{new}"').encode())


@SEEDED
@given(SCRAPS | st.floats().map(str), st.sampled_from(["n", "str", "b", "e", "s", "d"]))
def test_any_price_cell_is_read_or_refused(value, kind):
    def change(xml):
        assert b't="n"><v>12.5<' in xml
        return xml.replace(b't="n"><v>12.5<', f't="{kind}"><v>{value}<'.encode())

    reads_or_refuses(rezipped(PRICED, "xl/worksheets/sheet3.xml", change))


def test_a_discount_is_never_lost_with_its_sheet():
    assert "deductions" in refusal(filled(PRICED, {}, lambda book: book.remove(book.worksheets[3])))
