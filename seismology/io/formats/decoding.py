"""Open a text file whatever its encoding."""

from __future__ import annotations

import codecs
from collections import Counter
from typing import IO

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LEGACY = "cp1252"


def detect_encoding(file: IO[bytes]) -> str:
    """From the byte-order mark or the pattern of zero bytes; else UTF-8 if the file is that, else Windows-1252."""
    block = file.read(1 << 20)
    for mark, encoding in _MARKS:
        if block.startswith(mark):
            return encoding
    head = block[:4096]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    seen: Counter[str] = Counter()
    while block:
        text = decoder.decode(block)
        if not text.isascii():
            seen["broken"] += text.count("\ufffd")
            seen["beyond ASCII"] += len(text) - len(text.encode("ascii", "ignore"))
        block = file.read(1 << 20)
    return LEGACY if seen["broken"] * 2 > seen["beyond ASCII"] else "utf-8-sig"
