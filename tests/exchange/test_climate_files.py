"""Weather and logger files as climate years."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from app.exchange.climate import files, read_year, summarise_year
from app.text.problems import InputError
from app.text.words import words
from tests.support.climate_files import JULY, logger, moments

SHARED = Path(__file__).parents[3] / "shared" / "climate"
DWD = logger(
    "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor", "   433;{:%Y%m%d%H};    3;  21.5;  60.0;eor"
)


def read(content):
    reading = read_year(content, "C:\\Messung\\Keller.csv")
    for remark in reading.remarks:
        assert words().value(remark.message)
    return reading.year


def table(*rows):
    return "\n".join(["Zeit;Temperatur;Feuchte", *rows]).encode()


def states(pairs):
    rows = zip(moments(len(pairs)), pairs, strict=True)
    return table(*(f"{time};{air};{rh}" for time, (air, rh) in rows))


def zipped(**members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in members.items():
            archive.writestr(f"{name}.txt", content)
    return out.getvalue()


@pytest.mark.parametrize(
    ("name", "mean_c", "max_c", "dew_point_c"),
    [
        ("TRY2010_12_Jahr.dat", 11.13, 36.3, 21.3),
        ("TRY2015_507931060546_Jahr.dat", 10.45, 30.8, 20.6),
        ("SMA_2023_DRY.csv", 10.55, 34.2, 19.8),
        ("SMA_2060_RCP85_1in10-warmsummer.csv", 12.25, 36.3, 22.3),
    ],
)
def test_real_reference_years(name, mean_c, max_c, dew_point_c):
    if not (SHARED / name).exists():
        pytest.skip("the weather services' files are not in ../shared/climate")
    found = summarise_year(read((SHARED / name).read_bytes()))
    assert (found.hours, found.gaps, found.dated, found.warnings) == (8760, 0, False, [])
    assert (round(found.mean_c, 2), found.max_c) == (mean_c, max_c)
    assert round(found.max_dew_point_c, 1) == dew_point_c


FORMS = {
    "dwd": DWD,
    "dwd zip": zipped(produkt_tu_stunde=DWD, Metadaten="x"),
    "meteoswiss": logger(
        "station_abbr;reference_timestamp;tre200h0;tre200hn;tre005h0;ure200h0;tde200h0",
        "SMA;{:%d.%m.%Y %H:%M};21.5;20;25;60;13",
    ),
    "geosphere": logger("time,station,tl,rf", "{:%Y-%m-%dT%H:%M}+00:00,105,21.5,60.0"),
    "newest first": logger(times=moments(48)[::-1]),
    "minutes": logger(times=moments(48 * 6, 10)),
    "utf-16": logger().decode().encode("utf-16"),
    "preamble": logger(
        "Gerät;X1\nTemperatur;Feuchte\n22;61\n\nNr;Datum;Uhrzeit;Kanal 1;Kanal 2;Taupunkt\n"
        ";;;°C;%rF;°C",
        "1;{0:%d.%m.%y};{0:%H:%M:%S};21,500;60;13,4",
    )
    .decode()
    .encode("cp1252")
    + b"\nMittel;;;21,5;60",
    "american": logger(
        '"#","Date Time","Temp, °F","RH, %","DewPt, °F"', "1,{:%m/%d/%y %I:%M:%S %p},70.7,60,56"
    ),
    "british": logger("Time\tCelsius(°C)\tHumidity(%rh)", "{:%d/%m/%Y %H:%M}\t21.5 °C\t60 %"),
    "elapsed": logger("Zeit;Dauer;Temperatur;Feuchte", "{};0:05:00;21,5;60"),
    "parts": logger("Jahr;Monat;Tag;Stunde;T;rF", "{:%Y;%m;%d;%H};21.5;60"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_hours(form):
    year = read(FORMS[form])
    assert (year.name.de, year.file_name, year.dated) == ("Keller", "Keller.csv", True)
    assert year.hours.starts.tolist() == moments(48)
    assert (set(year.hours.air_c), set(year.hours.rh_percent)) == ({21.5}, {60})


def test_a_workbook_with_date_and_time_in_two_columns():
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notizen"])
    sheet = book.create_sheet()
    sheet.append(["Datum", "Zeit", "Temperatur", "rel. Feuchte"])
    for time in moments(96, 30):
        sheet.append([time.date(), time.time(), 20 + time.minute / 30, 60])
    book.save(out)
    hours = read(out.getvalue()).hours
    assert (hours.starts.tolist(), set(hours.air_c)) == (moments(48), {20.5})


def test_epw_ends_its_hours_and_marks_its_gaps():
    rows = [(2, 28, 1, 5, 80), (2, 28, 2, 99.9, 80), (2, 28, 3, 5, 999), (2, 28, 24, 6, 104)]
    lines = [f"1996,{m},{d},{h},60,?9,{c},1,{rh},99000" for m, d, h, c, rh in rows]
    lines += [f"1996,2,29,{h},60,?9,7,1,70,99000" for h in (1, 2)]
    lines += [f"1987,3,1,{h},60,?9,8,1,70,99000" for h in (1, 2)]
    year = read("\n".join(["LOCATION,Ort,-", "DATA PERIODS,1,1,Data,Sunday", *lines]).encode())
    starts = [f"{time:%m-%d %H}" for time in year.hours.starts.tolist()]
    assert starts == ["02-28 00", "02-28 23", "03-01 00", "03-01 01"] and not year.dated
    assert year.hours.rh_percent.tolist() == [80, 100, 70, 70]


def test_a_test_reference_year_ends_its_hours():
    year = read(b"Kopf\n\nRW HW MM DD HH t x RF\n***\n1 2 1 1 1 -2.0 3 95\n1 2 1 1 2 -2.3 3 93\n")
    assert [time.hour for time in year.hours.starts.tolist()] == [0, 1]
    assert year.hours.air_c.tolist() == [-2, -2.3]


def test_gaps_are_counted_and_a_short_file_is_no_year():
    marks = [(20, 50), (-999, 50), (20, ""), (22, 70), ("ERR", 50), (24, 60), (24, 60), (20, 60)]
    found = summarise_year(read(states(marks + [(22, 60)] * 2)))
    assert (found.hours, found.gaps, found.missing_hours, found.longest_gap_hours) == (7, 2, 3, 2)
    assert (found.mean_c, found.min_c, found.max_c, found.mean_rh_percent) == (22, 20, 24, 60)
    assert not found.whole_year and found.summer_missing and len(found.warnings) == 2


def test_a_whole_summer_is_not_missing():
    found = summarise_year(read(logger(times=moments(2208, start=JULY.replace(month=6, day=1)))))
    assert (found.summer_missing, found.whole_year, found.covered_hours) == (False, False, 2208)


def test_long_intervals_are_interpolated_but_not_their_gaps():
    rows = ((0, 10), (3, 13), (6, 19), (18, 30), (21, 27))
    hours = read(table(*(f"13.07.2025 {h}:00;{c};50" for h, c in rows))).hours
    assert [time.hour for time in hours.starts.tolist()] == [*range(7), *range(18, 22)]
    assert hours.air_c.tolist() == [10, 11, 12, 13, 15, 17, 19, 30, 29, 28, 27]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("day", "clock"),
    [
        ("2025-03-30", ("00:00", "01:00", "03:00", "04:00")),
        ("2025-10-26", ("01:00", "02:00", "02:00", "03:00")),
        ("2025-10-26", ("01:00+02:00", "02:00+02:00", "02:00+01:00", "03:00+01:00")),
    ],
)
def test_a_change_of_clocks_neither_loses_nor_adds_an_hour(day, clock, order):
    rows = [f"{day} {time};{n};50" for n, time in enumerate(clock)]
    hours = read(table(*rows[::order])).hours
    assert [time.hour for time in hours.starts.tolist()] == hours.air_c.tolist() == [0, 1, 2, 3]


def test_slashed_dates_are_read_day_after_day():
    times = moments(72, start=JULY.replace(day=1))
    for form in ("%d/%m/%Y", "%m/%d/%Y"):
        content = logger(row=f"{{:{form} %H:%M}};20;50", times=times)
        assert read(content).hours.starts.tolist() == times


REFUSED = [
    ("file_empty", b""),
    ("climate_no_columns", b"DN;Laenge\n50;10"),
    ("climate_no_columns", bytes(range(256)) * 9),
    ("climate_no_columns", logger("Zeit;Temperatur;abs. Feuchte g/kg")),
    ("climate_archive", zipped(a="x")),
    ("climate_no_values", states([(-999, -999)] * 3)),
    ("climate_no_values", states([(20, 50)])),
    ("climate_number", states([(20, 90), (20, 94), (20, ">95")])),
    ("climate_number", states([(1, 90), (0, 94), ("1.5-", 90)])),
    ("climate_rh_fraction", states([(20, 0.5), (21, 0.6)])),
    ("climate_rh_unit", states([(20, 500), (21, 600)])),
    ("climate_kelvin", states([(293.15, 50), (294, 60)])),
    ("climate_fahrenheit", states([(68, 50), (71.5, 60)])),
    ("climate_fahrenheit", states([(54, 80), (56, 85)])),
    ("climate_tenths", states([(215, 50), (220, 60)])),
    ("climate_air_range", states([(20, 50)] * 99 + [(85, 50)])),
    ("climate_rh_range", states([(20, 50), (20, 50), (20, 140)])),
    ("climate_several_columns", logger("Zeit;Temp innen;Temp außen;rF", "{};20;10;50")),
    ("climate_several_stations", DWD + b"\n44;2025080100;3;20;50;eor"),
    ("climate_times_repeat", logger(row="{0:%d.%m.%Y};{0:%H};50")),
    ("climate_date_order", table("03/04/2025 10:00;20;50", "03/04/2025 11:00;20;50")),
    ("climate_time", logger() + b"\n31.06.2025 10:00;20;50"),
    ("climate_time", logger() + b"\n30.07.2025 25:00;20;50"),
    ("climate_interval", logger(times=moments(9, 24 * 60))),
    ("climate_too_long", logger(times=[*moments(9), JULY.replace(year=2040)])),
    ("climate_row_too_long", logger("Zeit,Temperatur,Feuchte", "{},21,5,60")),
]


@pytest.mark.parametrize(("code", "content"), REFUSED, ids=[code for code, _ in REFUSED])
def test_refusals(code, content):
    with pytest.raises(InputError) as refusal:
        read(content)
    assert refusal.value.code == code and words().problem(refusal.value)


def test_oversized_files():
    with pytest.raises(InputError, match="file_too_large"):
        read(bytes(31 * 2**20))
    with pytest.raises(InputError, match="climate_too_many_rows"):
        read(logger() + b"\n" * (files.MOST_ROWS + 1))
