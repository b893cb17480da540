"""Which encoding a text file is in."""

import codecs
import re
from typing import IO

from caviz._base import CavizError, Note
from caviz.data.guessing.code_pages import code_page

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BLOCK = 1 << 20


def detect_encoding(file: IO[bytes]) -> tuple[str, list[Note]]:
    """Name a file's encoding, with a note if it is a guess."""
    file.seek(0)
    head = file.read(4096)
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding, []
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(2, len(head) / 16, 4 * min(even, odd)):
        return ("utf-16-be" if even > odd else "utf-16-le"), []
    if len(re.findall(rb"[\x00-\x08]", head)) > max(2, len(head) / 100):
        raise CavizError("it is not text, nor a workbook or a Parquet, SPSS or Stata file. Save it as CSV.")
    block = _first_block_outside_utf8(file)
    if block is None:
        return "utf-8", []
    _check_not_mixed(block)
    encoding = code_page(block)
    words = re.findall(
        r"[^\s,;\"]{0,20}[^\x00-\x7f][^\s,;\"]{0,20}", block.decode(encoding, "replace")[:_BLOCK]
    )
    return encoding, [
        Note(
            f"The file is not UTF-8 and was read as {encoding}, which gives text such as "
            f"{''.join(words[:1])!r}. If that looks wrong, use caviz.read(..., encoding=...)."
        )
    ]


def _first_block_outside_utf8(file: IO[bytes]) -> bytes | None:
    file.seek(0)
    while block := file.read(_BLOCK) + file.readline(_BLOCK):
        try:
            # A character is cut in two only in a line longer than a block.
            codecs.getincrementaldecoder("utf-8")().decode(block, final=len(block) < _BLOCK)
        except UnicodeDecodeError:
            return block
    return None


def _check_not_mixed(block: bytes) -> None:
    """Refuse UTF-8 with a few stray bytes, all of whose accents a code page would garble."""
    text = block.decode(errors="replace")
    n_broken = text.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", text)) > 3 * n_broken:
        at = text.index("\ufffd")
        raise CavizError(
            f"it is UTF-8 with a broken character in {text[max(at - 15, 0) : at + 15]!r}. "
            "Type that again, or use caviz.read(..., encoding=...)."
        )
