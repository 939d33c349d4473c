"""CSV bytes to a grid: encoding and delimiter."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from itertools import islice

from flowshop.checks import quoted
from schemas.decoding import known_encoding, marked_encoding
from schemas.limits import Limits
from schemas.tables.cells import is_figure
from schemas.tables.code_pages import is_valid, likely_code_pages
from schemas.tables.grid import Grid, Report, Row, collect, letter, refuse, tidy
from schemas.tables.options import DELIMITERS, ImportOptions

_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 50_000, 50
_MOST_LINES = 1_048_576  # As in a workbook.
_EXCEL_HINT = re.compile(r'"?sep=([,;\t|])"?[,;\t|]*(\r\n|\r|\n)', re.IGNORECASE)
_FORCED_TEXT = re.compile(r'="(.*)"')  # How exporters keep Excel from turning 007 into 7.
_OTHER_FORMATS = {
    r'[\[\s]*\{\s*"': "JSON",
    r"<(\?xml|!doctype|html|table)": "XML or a web page",
    "%PDF": "a PDF",
}


def read_csv(body: bytes, options: ImportOptions, limits: Limits, report: Report) -> Grid:
    text, guesses = _decode(body, options, report)
    text = unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x00\x1a"))
    if "\x00" in text:
        raise refuse("unreadable_file", "This is neither a CSV file nor an XLSX workbook.")
    delimiter = options.delimiter
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() :]  # Excel hides this line, so it has no row number.
        delimiter = delimiter or next(name for name, mark in DELIMITERS.items() if mark == hint[1])
    sample = text[:_SAMPLE_CHARACTERS]
    for opening, kind in _OTHER_FORMATS.items():
        if re.match(opening, sample.lstrip(), re.IGNORECASE):
            raise refuse("unreadable_file", f"This looks like {kind}, not a CSV file or an XLSX workbook.")
    delimiter = delimiter or max(DELIMITERS, key=lambda name: _figures_found(sample, DELIMITERS[name]))
    report.reading |= {"format": "csv", "delimiter": delimiter}
    grid = collect(_rows(text, DELIMITERS[delimiter]), limits)
    if guesses:
        _warn_of_encoding(grid, guesses, report)
    return grid


def _decode(body: bytes, options: ImportOptions, report: Report) -> tuple[str, list[str]]:
    """The text, and the likely code pages if its encoding had to be assumed."""
    named = known_encoding(options.encoding) if options.encoding else None
    if options.encoding and not named:
        message = (
            f"The encoding {quoted(options.encoding)} is unknown. Give one such as encoding=windows-1250."
        )
        raise refuse("unknown_value", message, "/encoding")
    stated = marked_encoding(body) or named
    guesses = []
    if not stated and not is_valid(body, "utf-8"):
        _refuse_damaged_utf8(body)
        guesses = likely_code_pages(body)
    encoding = stated or next(iter(guesses), "utf-8")
    try:
        text = body.decode(encoding)
    except UnicodeDecodeError:
        message = (
            f"The file is not valid {stated or 'text'}. Save it as CSV UTF-8, or give another encoding=NAME."
        )
        raise refuse("unreadable_file", message) from None
    report.reading["encoding"] = _usual_name(encoding)
    return text, guesses


def _usual_name(encoding: str) -> str:
    return re.sub("^cp(?=125)", "windows-", encoding.removesuffix("-sig"))


def _refuse_damaged_utf8(body: bytes) -> None:
    """Read in a code page, a UTF-8 file with a stray byte would have all its other accents garbled."""
    text = body.decode("utf-8", errors="surrogateescape")
    if not (stray := re.search("[\udc80-\udcff]", text)):
        return
    sound = body.decode("utf-8", errors="ignore")
    if len(sound) - len(sound.encode("ascii", errors="ignore")) >= len(text) - len(sound):
        line = text.count("\n", 0, stray.start()) + 1
        message = (
            f"The file is UTF-8 except for the byte 0x{ord(stray[0]) - 0xDC00:02X} in line {line}."
            " Retype that text and save again, or give encoding=NAME."
        )
        raise refuse("unreadable_file", message, f"/rows/{line}")


def _warn_of_encoding(grid: Grid, guesses: list[str], report: Report) -> None:
    """The warning quotes a cell that the likely code pages read differently, if there is one."""
    used, rival = guesses[0], guesses[-1]
    cells = [
        (f"{letter(column)}{number}", text, text.encode(used, "replace").decode(rival, "replace"))
        for number, row in grid.items()
        for column, cell in row.items()
        if not (text := str(cell)).isascii()
    ]
    if not cells:
        return
    name, text, other = next((cell for cell in cells if rival != used and cell[1] != cell[2]), cells[0])
    differs = rival != used and other != text
    option = f"encoding={_usual_name(rival)} for {quoted(other)}" if differs else "encoding=NAME"
    message = (
        f"The file does not name its encoding. As {_usual_name(used)}, cell {name} reads {quoted(text)}."
        f" If that is wrong, save it as CSV UTF-8, or give {option}."
    )
    report.warn("assumed_encoding", f"/cells/{name}", message)


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _figures_found(sample: str, delimiter: str) -> tuple[int, bool]:
    """The right delimiter yields the most figures. csv.Sniffer is misled by titles and decimal commas."""
    rows = [row for row in islice(filter(any, _reader(sample, delimiter)), _SAMPLE_ROWS) if len(row) > 1]
    if delimiter == ",":  # "A;7,5,1" is no row of a comma-separated file.
        rows = [row for row in rows if not any(re.search(r"[;\t|]\s*-?\d+$", cell) for cell in row)]
    return sum(is_figure(tidy(cell)) for row in rows for cell in row[1:]), bool(rows)


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, Row]]:
    number = 0
    try:
        for number, cells in enumerate(_reader(text, delimiter), 1):
            if number > _MOST_LINES or len(cells) > 16_384:
                raise refuse(
                    "over_limit", f"At row {number:,}, the file is larger than a spreadsheet can be."
                )
            if not any(cells):
                continue
            if any(len(cell) > 200 and "\n" in cell and cell.count(delimiter) > 20 for cell in cells):
                raise csv.Error
            row: Row = {at: value for at, cell in enumerate(cells) if cell and (value := _value(cell))}
            yield number, row
    except csv.Error:
        message = f"Near row {number or 1}, a cell runs on and on. Is a closing quotation mark missing?"
        raise refuse("unreadable_file", message, f"/rows/{number or 1}") from None


def _value(cell: str) -> str:
    text = tidy(cell)
    return forced[1] if text.startswith("=") and (forced := _FORCED_TEXT.fullmatch(text)) else text
