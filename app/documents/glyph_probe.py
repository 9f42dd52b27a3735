"""The process that asks WeasyPrint which characters it cannot draw: JSON lists in and out.

It is started as a script, with the font's URL and the exit status for a missing Pango.
"""

import json
import logging
import re
import sys

_STYLE = """
@font-face { font-family: Own; src: url("%s"); }
html { font: 6pt Own, sans-serif; }
"""
_IN_A_PARAGRAPH = 40


class _Missing(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.found: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if number := re.search(r"^\.notdef.*\(U\+([0-9A-F]+)\)$", record.getMessage(), re.DOTALL):
            self.found.add(chr(int(number[1], 16)))


def main(font_url: str, pango_missing: int) -> int:
    try:
        from weasyprint import HTML
    except OSError:
        return pango_missing
    missing = _Missing()
    logging.getLogger("weasyprint").addHandler(missing)
    # Between letters, so that a mark has a base and a space is not dropped at the end of a line.
    words = [f"a{one}a" for one in json.load(sys.stdin)]
    starts = range(0, len(words), _IN_A_PARAGRAPH)
    body = "".join(f"<p>{' '.join(words[at : at + _IN_A_PARAGRAPH])}" for at in starts)
    HTML(string=f"<style>{_STYLE % font_url}</style>{body}").write_pdf()
    json.dump(sorted(missing.found), sys.stdout)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], int(sys.argv[2])))
