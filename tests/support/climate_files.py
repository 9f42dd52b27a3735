"""Made-up climate files."""

import datetime as dt

YEAR_KEY = "1" * 16
JULY = dt.datetime.fromisoformat("2025-07-13")


def moments(count, minutes=60, start=JULY):
    return [start + dt.timedelta(minutes=minutes * n) for n in range(count)]


def logger(head="Zeit;Temperatur;Feuchte", row="{:%d.%m.%Y %H:%M};21,5;60", times=None):
    return "\n".join([head, *(row.format(time) for time in times or moments(48))]).encode()


def upload_year(client, content=None, **fields):
    data = {"key": YEAR_KEY, "name.de": "Keller", "source": "Eigene Messung"} | fields
    files = {"file": ("keller.csv", content or logger())}
    return client.post("/catalog/years", data=data, files=files)
