"""What the XML of an xlsx file says that the spreadsheet reader does not: its size, errors and formulas."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from caviz._base import CavizError
from caviz.data.limits import MAX_TABLE_CELLS, check_size

_FILLED = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_ERROR = re.compile(rb'<c r="([A-Z]{1,3})(\d+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]+)')
# A formula that gave the empty string has the type "str", and so has a saved value.
_UNSAVED = re.compile(
    rb'<c r="([A-Z]{1,3}\d+)"(?![^>]*t="str")[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)


def check_cell_count(archive: zipfile.ZipFile) -> None:
    """Count the cells' tags, which is far quicker than parsing them."""
    n_cells = 0
    for member in archive.namelist():
        if member.startswith("xl/worksheets/") and member.endswith(".xml"):
            for block in _blocks(archive, member):
                n_cells += block.count(b"<c")
                if n_cells > MAX_TABLE_CELLS:
                    raise CavizError(
                        f"it has over {MAX_TABLE_CELLS:,} cells, which is the limit. Save it as CSV."
                    )


def has_cells(archive: zipfile.ZipFile, name: str) -> bool:
    """Whether a sheet has anything in it."""
    return any(map(_FILLED.search, _blocks(archive, _member(archive, name))))


def inspect_sheet(archive: zipfile.ZipFile, name: str) -> dict[tuple[int, int], str]:
    """Refuse a sheet that spans too many cells or has formulas without values.

    Returns the texts of its error cells, such as ``#DIV/0!``, by row and column counted from 0.
    """
    errors, n_rows, n_columns = {}, 0, 0
    for block in _blocks(archive, _member(archive, name)):
        if filled := _FILLED.findall(block):
            letters, rows = map(set, zip(*filled, strict=True))
            n_rows, n_columns = max(n_rows, *map(int, rows)), max(n_columns, *map(_column_number, letters))
            check_size(n_rows, n_columns, MAX_TABLE_CELLS)
        if b"<f" in block and (unsaved := _UNSAVED.search(block)):
            raise CavizError(
                f"cell {unsaved[1].decode()} of sheet {name!r} is a formula with no saved value, as when a "
                "program wrote the file. Open the file in Excel or LibreOffice and save it again."
            )
        for letters_of, row, text in _ERROR.findall(block) if b't="e"' in block else ():
            errors[int(row) - 1, _column_number(letters_of) - 1] = text.decode()
    return errors


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _member(archive: zipfile.ZipFile, name: str) -> str:
    """The file in the archive that holds a sheet."""
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = next(sheet for sheet in sheets if sheet.get("name") == name)
    key = next(value for attribute, value in sheet.items() if attribute.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _blocks(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    """A sheet's XML in pieces that end with a row."""
    rest = b""
    with archive.open(member) as sheet:
        while block := sheet.read(1 << 20):
            head, end, tail = (rest + block).rpartition(b"row>")
            yield head + end if end else tail
            rest = tail if end else b""
    yield rest
