"""Small tenders, and the files that a bidder would send back."""

import atexit
import io
import shutil
import subprocess
import tempfile
from decimal import Decimal
from functools import cache
from pathlib import Path
from xml.sax.saxutils import escape

import openpyxl
import pytest

from app.catalog.catalog import builtin_catalog
from app.sizing.example import example_plan
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan
from app.sizing.section.steps import size_project
from app.tender.build import build_tender
from app.tender.money import line_amount
from app.tender.specification import Specification, Terms
from app.text.words import words
from tests.support.needs import unavailable

GAEB_VERSIONS = {
    "3.1": ("200407", "2009-12"),
    "3.2": ("DA84/3.2", "2013-10"),
    "3.3": ("DA84/3.3", "2021-05"),
}


def outside_gaeb(name):
    path = Path(__file__).parents[3] / "shared" / "exchange" / "gaeb" / name
    if not path.exists():
        pytest.skip(f"{name} may not be distributed and is not in ../shared/exchange/gaeb")
    return path


@cache
def sized_example():
    return size_project(example_plan(builtin_catalog(), words()))


def example_tender():
    return build_tender(sized_example(), {}, Terms())


def small_sized(text="Keller", **project):
    """10.5 m with three bends, and 4.1 m upright."""
    pipes = (
        Pipe(tag=text, dn=50, length_m=10.5, bends=3),
        Pipe(dn=50, length_m=4.1, vertical=True),
    )
    section = Section(name=text, ambient_c=20, rh_percent=60, medium_c=-20)
    project = Project(**{"name": "Brauerei", "number": "P-17"} | project)
    return size_project(Plan(project, builtin_catalog(), (SectionPlan(section, pipes),)))


def small_tender(text="Keller", terms=None, services="", **project):
    sized = small_sized(text, **project)
    specifications = {sized.sections[0].section.id: Specification(further_services=services)}
    return build_tender(sized, specifications, terms or Terms())


def filled(workbook, entries, change=None):
    """Types each entry into the unlocked cell of the row with that hidden name."""
    book, left = openpyxl.load_workbook(io.BytesIO(workbook)), dict(entries)
    for sheet in book:
        for row in sheet.iter_rows():
            if row[0].value in left:
                cell = next(cell for cell in row if not cell.protection.locked)
                cell.value = left.pop(row[0].value)
    assert left == {}
    if change:
        change(book)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


@cache
def _calc_profile():
    """One for all of a process's tests: making it takes longer than converting."""
    folder = tempfile.mkdtemp(prefix="calc-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def saved_by_calc(folder, files, extension):
    """Opens the workbooks in LibreOffice and saves them in this format."""
    if not shutil.which("soffice"):
        unavailable("LibreOffice Calc is not installed")
    for name, content in files.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    profile = f"-env:UserInstallation={_calc_profile().as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", extension, "--outdir", "out"]
    command += [f"{name}.xlsx" for name in files]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
    return {name: (folder / "out" / f"{name}.{extension}").read_bytes() for name in files}


def x84_for(call, prices, version="3.3", entry=""):
    """A bid on an X83's own items, as a bidder's program writes it; `entry` fills its blanks."""

    def amount(number, one):
        if one.findtext("{*}Provis"):
            return Decimal(0)
        return line_amount(
            Decimal(one.findtext("{*}Qty")), prices[f"{number}.{one.get('RNoPart')}"]
        )

    def item(number, one):
        blanks = "".join(
            f'<TextComplement MarkLbl="{blank.get("MarkLbl")}" Kind="Bidder">'
            f"<ComplBody><span>{entry}</span></ComplBody></TextComplement>"
            for blank in one.iter("{*}TextComplement")
            if entry
        )
        text = f"<CompleteText><DetailTxt>{blanks}</DetailTxt></CompleteText>"
        text = f"<Description>{text}</Description>"
        return (
            f'<Item ID="{one.get("ID")}" RNoPart="{one.get("RNoPart")}">'
            f"<UP>{prices[number + '.' + one.get('RNoPart')]}</UP>"
            f"<IT>{amount(number, one):.2f}</IT>{text if blanks else ''}</Item>"
        )

    groups, total = "", 0
    for group in call.iter("{*}BoQCtgy"):
        number, items = group.get("RNoPart"), list(group.iter("{*}Item"))
        total += (subtotal := sum(amount(number, one) for one in items))
        groups += (
            f'<BoQCtgy ID="{group.get("ID")}" RNoPart="{number}"><BoQBody><Itemlist>'
            + "".join(item(number, one) for one in items)
            + f"</Itemlist></BoQBody><Totals><Total>{subtotal}</Total></Totals></BoQCtgy>"
        )
    space, day = GAEB_VERSIONS[version]
    short, name, bill = (
        escape(call.findtext(f".//{{*}}{tag}")) for tag in ("NamePrj", "LblPrj", "BoQInfo/{*}Name")
    )
    return f"""<GAEB xmlns="http://www.gaeb.de/GAEB_DA_XML/{space}"><GAEBInfo>
    <Version>{version}</Version><VersDate>{day}</VersDate><Date>2026-01-05</Date></GAEBInfo>
    <PrjInfo><NamePrj>{short}</NamePrj><LblPrj>{name}</LblPrj></PrjInfo><Award><DP>84</DP>
    <CTR><Address><Name1>A</Name1><Street/><PCode/><City/></Address></CTR>
    <BoQ ID="B"><BoQInfo><Name>{bill}</Name>
    <BoQBkdn><Type>BoQLevel</Type><Length>2</Length><Num>Yes</Num></BoQBkdn>
    <BoQBkdn><Type>Item</Type><Length>4</Length><Num>Yes</Num></BoQBkdn>
    <Totals><Total>{total}</Total></Totals></BoQInfo>
    <BoQBody>{groups}</BoQBody></BoQ></Award></GAEB>""".encode()
