"""The size of an OpenDocument spreadsheet, in which one tag may stand for any number of rows or cells."""

import zipfile
from xml.parsers import expat

from caviz.data.limits import MAX_TABLE_CELLS, check_size


def check_extent(archive: zipfile.ZipFile) -> None:
    """Refuse a file whose sheets together span too many cells up to their last filled ones."""
    cells_before = row_end = column_end = height = width = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal cells_before, row_end, column_end, height, width
        if tag == "table:table":
            cells_before += height * width
            row_end = height = width = 0
        elif tag == "table:table-row":
            row_end, column_end = row_end + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column_end += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                height, width = row_end, max(width, column_end)
                check_size(height + cells_before // width, width, MAX_TABLE_CELLS)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with archive.open("content.xml") as content:
        parser.ParseFile(content)
