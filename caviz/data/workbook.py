"""A worksheet of an xlsx file as a grid of cells."""

import warnings
import zipfile
from typing import IO, Any

import numpy as np

from caviz._base import CavizError, IntArray, listing
from caviz.data.grid import Grid, Vocabulary
from caviz.data.labels import find
from caviz.data.limits import MAX_TABLE_CELLS, MAX_WORKBOOK_BYTES, MAX_WORKBOOK_RATIO, check_size

_LAST_ROW = 1 << 20


def read_workbook(file: IO[bytes], sheet: str | int | None) -> Grid:
    """Read the named sheet, or else the first visible one that holds a table."""
    import openpyxl

    _check_archive(file)
    with warnings.catch_warnings():
        # openpyxl warns of styles and extensions that it would lose on saving.
        warnings.filterwarnings("ignore", module="openpyxl")
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        try:
            return _choose_sheet({page.title.strip(): page for page in book.worksheets}, sheet)
        finally:
            book.close()


def _check_archive(file: IO[bytes]) -> None:
    with zipfile.ZipFile(file) as archive:
        _check_members(archive.infolist(), packed=file.seek(0, 2))
        _check_cell_count(archive)


def _check_members(members: list[zipfile.ZipInfo], packed: int) -> None:
    if not any(member.filename.startswith("xl/") for member in members):
        raise CavizError("it is an archive but not an xlsx workbook. Unpack it, or save it as xlsx or CSV.")
    unpacked = sum(member.file_size for member in members)
    if unpacked > min(MAX_WORKBOOK_BYTES, max(5_000_000, MAX_WORKBOOK_RATIO * packed)):
        raise CavizError(
            f"it unpacks to {unpacked / 1e6:,.0f} MB. The limit is {MAX_WORKBOOK_BYTES / 1e6:,.0f} MB, and "
            f"{MAX_WORKBOOK_RATIO} times the file's size. Save the sheet as CSV."
        )


def _check_cell_count(archive: zipfile.ZipFile) -> None:
    """Count the cells' tags, which is a hundred times faster than parsing them."""
    n_cells = 0
    for member in archive.infolist():
        if member.filename.startswith("xl/worksheets/") and member.filename.endswith(".xml"):
            with archive.open(member) as sheet:
                while block := sheet.read(1 << 20):
                    n_cells += block.count(b"<c")
                    if n_cells > MAX_TABLE_CELLS:
                        raise CavizError(
                            f"it has over {MAX_TABLE_CELLS:,} cells, which is the limit. Save it as CSV."
                        )


def _choose_sheet(pages: dict[str, Any], sheet: str | int | None) -> Grid:
    if isinstance(sheet, int) and 0 <= sheet < len(pages):
        return _cells(list(pages.values())[sheet])
    if sheet is not None:
        return _cells(pages[find(sheet, pages, "sheet", "sheet")])
    visible = [name for name, page in pages.items() if page.sheet_state == "visible"]
    for name in visible:
        grid = _cells(pages[name])
        if np.count_nonzero(np.count_nonzero(grid.codes, axis=1) > 1) > 1:
            if others := [other for other in visible if other != name and _is_used(pages[other])]:
                grid.notes.append(
                    f"Sheet {name!r} was read. For {listing(others)}, use caviz.read(..., sheet=...)."
                )
            return grid
    raise CavizError("no visible sheet holds a table. Check that it was saved with its data, or give sheet=.")


def _is_used(page: Any) -> bool:
    page.reset_dimensions()
    return any(cell is not None for row in page.iter_rows(max_row=100, values_only=True) for cell in row)


def _cells(page: Any) -> Grid:
    page.reset_dimensions()  # the size that a sheet declares is often wrong
    vocabulary, lines = Vocabulary(), []
    rows: list[tuple[list[int], IntArray]] = []
    width = 0
    for line, row in enumerate(page.iter_rows(values_only=True), start=1):
        if line > _LAST_ROW:
            raise CavizError("it has more rows than a worksheet can hold. Save the sheet as CSV.")
        if row:
            width = max(width, len(row))
            check_size(len(rows) + 1, width, MAX_TABLE_CELLS)
            filled = [i for i, cell in enumerate(row) if cell is not None]
            rows.append((filled, vocabulary.encode([row[i] for i in filled])))
            lines.append(line)
    codes = np.zeros((len(rows), width), np.int32)
    for target, (filled, cells) in zip(codes, rows, strict=True):
        target[filled] = cells
    return Grid(vocabulary.values, codes, np.array(lines, dtype=int))
