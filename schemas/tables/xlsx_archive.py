"""A workbook as a ZIP archive: no compression bomb, and in the dialect that openpyxl reads."""

import io
import zipfile

from schemas.limits import Limits
from schemas.tables.grid import refuse

_MOST_PARTS = 2_000
_HIGHEST_RATIO = 100  # A sheet of numbers shrinks 5 to 20 times.
_HARMLESS_BYTES = 1_000_000
_SHEET_GROWTH = 4  # Times the body limit. Sheets are streamed, and one row per operation takes some 30 MB.
_STRICT, _USUAL = b"http://purl.oclc.org/ooxml/", b"http://schemas.openxmlformats.org/"
_NAMESPACES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}


def check_archive(body: bytes, limits: Limits) -> None:
    if body.count(b"PK\x01\x02") > _MOST_PARTS:
        raise refuse(
            "over_limit", f"The workbook has over {_MOST_PARTS:,} parts. Save the plan's sheet alone."
        )
    with zipfile.ZipFile(io.BytesIO(body)) as archive:
        parts = {part.filename: part for part in archive.infolist()}
    if "xl/workbook.bin" in parts or "[Content_Types].xml" not in parts:
        message = "This is no XLSX workbook (ODS, XLSB and Numbers are not read). Save it as XLSX or CSV."
        raise refuse("unreadable_file", message)
    # zipfile never unpacks more than a part declares, so the declared sizes can be trusted.
    unpacked = sum(part.file_size for part in parts.values())
    swollen = any(
        p.file_size > max(_HARMLESS_BYTES, _HIGHEST_RATIO * p.compress_size) for p in parts.values()
    )
    sheets = sum(part.file_size for name, part in parts.items() if name.startswith("xl/worksheets/"))
    growth = unpacked - len(body)
    if swollen or growth > _SHEET_GROWTH * limits.body_bytes or growth - sheets > limits.body_bytes:
        message = (
            f"The workbook unpacks from {len(body):,} to {unpacked:,} bytes. It may grow by"
            f" {_SHEET_GROWTH * limits.body_bytes:,} bytes, {limits.body_bytes:,} of them outside its sheets,"
            f" and no part over {_HIGHEST_RATIO} times. Save the plan's sheet alone, or as CSV."
        )
        raise refuse("over_limit", message)


def in_usual_dialect(body: bytes) -> bytes:
    """For cells, Strict Open XML differs only in its namespaces."""
    with zipfile.ZipFile(io.BytesIO(body)) as source:
        if "_rels/.rels" not in source.namelist() or _STRICT not in source.read("_rels/.rels"):
            return body
        with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
            for name in dict.fromkeys(source.namelist()):
                part = source.read(name)
                for strict, usual in _NAMESPACES.items():
                    part = part.replace(_STRICT + strict, _USUAL + usual)
                copy.writestr(name, part)
    return file.getvalue()
