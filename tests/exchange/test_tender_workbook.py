import io
from dataclasses import replace
from decimal import Decimal as D

import openpyxl
import pytest

from app.exchange.bids.files import read_bid
from app.exchange.workbook.tender import tender_workbook
from app.tender.money import totals
from app.tender.specification import Terms
from tests.support.formats import example_tender, filled, saved_by_calc, small_tender


def cells(tender):
    book = openpyxl.load_workbook(io.BytesIO(tender_workbook(tender)))
    return book, [cell for sheet in book for row in sheet.iter_rows() for cell in row]


def test_it_has_the_positions_and_texts_of_the_tender():
    tender = replace(example_tender(), revision="B", previous="A", changes=("Mehr Bogen.",))
    book, found = cells(tender)
    rows = [r for r in book["C Positionen"].iter_rows() if str(r[0].value).startswith("position:")]
    assert [(r[1].value, D(str(r[3].value))) for r in rows] == [
        (p.number, p.quantity) for p in tender.positions
    ]
    assert sum(D(str(r[3].value)) for r in rows if r[4].value == "m") == D("2192.8")
    assert {tuple(c.protection.locked for c in r[3:]) for r in rows} == {(True, True, False, True)}
    assert len(book["C Positionen"].data_validations.dataValidation) == len(rows)
    assert all(sheet.protection.sheet and sheet.print_area for sheet in book)
    expected = {clause.text for chapter in tender.conditions for clause in chapter.clauses}
    expected |= {i.value for s in tender.systems for b in s.blocks for i in b.items if i.value}
    assert expected | {"Mehr Bogen."} <= {cell.value for cell in found}


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(A1)", "{=A1}", "<r>a&b</r>"])
def test_a_users_text_stays_text(text):
    terms = Terms(preliminary_remarks=text, bid_contact=text)
    _, found = cells(small_tender(text, terms, text, name=text, number=text, client=text))
    assert sum(cell.data_type == "s" and str(cell.value).strip() == text for cell in found) >= 6
    formulas = [cell.value for cell in found if cell.data_type == "f"]
    assert all(f.startswith(("=ROUND(", "=IF(ISNUMBER(", "='C Positionen'!")) for f in formulas)


def test_a_long_text_runs_on_in_rows_that_excel_can_show():
    text = " ".join(f"Wort{n}" for n in range(1000))
    book, _ = cells(small_tender(terms=Terms(preliminary_remarks=text), language="en"))
    sheet = book["B Conditions"]
    assert text in "".join(cell.value or "" for cell in sheet["C"])
    assert max(row.height or 0 for row in sheet.row_dimensions.values()) < 409


@pytest.fixture(scope="module")
def calc_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("calc")


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_priced_and_saved_by_libreoffice_it_comes_back_with_the_right_total(calc_folder, extension):
    by_kind = {"horizontal": D("48.35"), "vertical": D("52.15"), "bends": D("31.9")}
    entries = {"company": "Isolier AG", "discount": 0.05, "cash_discount": 0.02}
    prices = {p.number: by_kind[p.kind] for p in small_tender().positions}
    entries |= {f"position:{number}": price for number, price in prices.items()}
    files = {
        country: filled(
            tender_workbook(replace(small_tender(country=country), revision="B")), entries
        )
        for country in ("CH", "DE")
    }
    building = example_tender()
    many = {p.number: D(1005 + 730 * n) / 100 for n, p in enumerate(building.positions)}
    typed = {f"position:{number}": price for number, price in many.items()}
    files["building"] = filled(tender_workbook(building), typed | {"discount": 0.035})
    saved = saved_by_calc(calc_folder, files, extension)
    swiss, german, large = (read_bid(saved[name], "bid") for name in files)

    # 507.675 → 507.68; 213.815 → 213.82; 95.70; together 817.20, less 40.86 is 776.34.
    assert sorted(swiss.amounts.values()) == [D("95.70"), D("213.82"), D("507.68")]
    # Less 15.53 is 760.81, plus 61.63. In Germany 776.34 plus 147.50.
    assert (swiss.stated_sum, swiss.stated_net) == (D("817.20"), D("760.81"))
    assert (swiss.stated_total, german.stated_total) == (D("822.44"), D("923.84"))
    assert (swiss.currency, german.currency) == ("CHF", "EUR")
    assert (swiss.vat_percent, german.vat_percent) == (D("8.1"), 19)
    for bid in (swiss, german):
        assert (bid.bidder, bid.project_number, bid.revision) == ("Isolier AG", "P-17", "B")
        assert (bid.prices, bid.discount_percent, bid.cash_discount_percent) == (prices, 5, 2)
        assert bid.notices == ()

    lines = [(p.quantity, many[p.number]) for p in building.positions]
    expected = totals(lines, vat_percent=D("8.1"), discount_percent=D("3.5"))
    assert (large.prices, large.stated_total) == (many, expected.gross)
