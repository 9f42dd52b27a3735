"""The sheets and rows that a command's options name."""

from collections.abc import Sequence

from app.cli.list_options import ListOptions
from app.exchange.lists.book import Book
from app.exchange.lists.table import Table
from app.text.problems import InputError


def named_sheets(tables: Sequence[Table], options: ListOptions) -> list[int]:
    """Those of `--sheet`, each once."""
    names = [options.sheet] if isinstance(options.sheet, str) else options.sheet or []
    if names and options.all_sheets:
        raise InputError("command_sheets_twice", "all_sheets")
    indexes = {table.name.strip().casefold(): i for i, table in reversed([*enumerate(tables)])}
    for name in names:
        if name.strip().casefold() not in indexes:
            raise InputError("command_unknown", "sheet", text=name, known=[t.name for t in tables])
    return list(dict.fromkeys(indexes[name.strip().casefold()] for name in names))


def skipped_rows(book: Book, taken: Sequence[int], options: ListOptions) -> dict[int, set[int]]:
    """Those of `--skip-row`, by sheet."""
    indexes = {book.tables[index].name.strip().casefold(): index for index in taken}
    indexes |= {} if taken[1:] else {"": taken[0]}
    rows: dict[int, set[int]] = {index: set() for index in taken}
    for text in map(str, options.skip_row or ()):
        name, _, number = (part.strip().casefold() for part in text.rpartition(":"))
        if name not in indexes or not number.isdecimal() or len(number) > 9:
            raise InputError("command_row_of_sheet", "skip_row", text=text)
        rows[indexes[name]].add(int(number))
    return rows
