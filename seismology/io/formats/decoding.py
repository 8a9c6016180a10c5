"""Open a text file whatever its encoding."""

from __future__ import annotations

import codecs
import re
from collections import Counter
from typing import IO, NamedTuple

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"


class _CodePage(NamedTuple):
    name: str
    words: str
    """A pattern for headings of catalogues in the languages that use it."""
    common: tuple[int, int] = (0, 0)
    """The range of two-byte codes that holds its everyday characters."""


_JAPANESE = "緯度|経度|深さ|震源|震央|地震|時刻|マグニチュード"
_RUSSIAN = "широта|долгота|глубина|магнитуда|дата|время"
_CODE_PAGES = {
    "cp949": _CodePage("EUC-KR", "위도|경도|규모|깊이|시각|지진", (0xB0A1, 0xC8FE)),
    "gb18030": _CodePage("GBK", "纬度|经度|緯度|經度|震级|深度|时间|时刻|日期|地震", (0xB0A1, 0xD7F9)),
    "cp950": _CodePage("Big5", "緯度|經度|規模|深度|時間|日期|地震", (0xA440, 0xC67E)),
    "cp932": _CodePage("Shift JIS", _JAPANESE, (0x8140, 0x9872)),
    "euc_jp": _CodePage("EUC-JP", _JAPANESE, (0xA4A1, 0xCFD3)),
    "cp1251": _CodePage("Windows-1251", _RUSSIAN),
    "koi8_r": _CodePage("KOI8-R", _RUSSIAN),
    "cp866": _CodePage("CP866", _RUSSIAN),
    "cp1253": _CodePage("Windows-1253", "πλάτος|μήκος|βάθος|μέγεθος|χρόνος|ημερομηνία"),
    "cp1254": _CodePage("Windows-1254", "büyüklüğü|oluş|zamanı"),
    "cp1256": _CodePage("Windows-1256", "عرض|طول|عمق|زمان"),
    "cp874": _CodePage("Windows-874", "ละติจูด|ลองจิจูด|ขนาด|ความลึก|เวลา"),
}
LEGACY_NAMES = {_WESTERN: "Windows-1252", **{codec: page.name for codec, page in _CODE_PAGES.items()}}


def detect_encoding(file: IO[bytes]) -> str:
    """From the byte-order mark or the pattern of zero bytes; else UTF-8 if it is that, else an older code page."""
    block = file.read(1 << 20)
    for mark, encoding in _MARKS:
        if block.startswith(mark):
            return encoding
    head = block[:4096]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    seen: Counter[str] = Counter()
    sample = b""
    while block:
        text = decoder.decode(block)
        if not text.isascii():
            sample = sample or block
            seen["broken"] += text.count("\ufffd")
            seen["beyond ASCII"] += len(text) - len(text.encode("ascii", "ignore"))
        block = file.read(1 << 20)
    if not seen["broken"]:
        return "utf-8-sig"
    lines = b"\n".join([line[:2000] for line in sample.splitlines() if not line.isascii()][:200])
    if seen["broken"] * 2 <= seen["beyond ASCII"]:  # UTF-8 with a few bad bytes, or two-byte text that resembles it
        return _by_words(lines) or "utf-8-sig"
    return _by_words(lines) or _by_characters(lines) or _WESTERN


def _by_words(lines: bytes) -> str | None:
    """The code page in which the most headings can be read."""
    found = {
        codec: len(set(re.findall(page.words, lines.decode(codec, "replace"), re.IGNORECASE)))
        for codec, page in _CODE_PAGES.items()
    }
    return max(found, key=found.__getitem__) if any(found.values()) else None


def _by_characters(lines: bytes) -> str | None:
    """The two-byte code page that gives words of everyday characters. Western accents stand alone, and give none."""
    shares = {}
    for codec, page in _CODE_PAGES.items():
        words = re.findall(r"[^\x00-\x7f]+", lines.decode(codec, "replace"))
        codes = [int.from_bytes(letter.encode(codec, "replace"), "big") for word in words for letter in word]
        if len(codes) >= max(4, 1.5 * len(words)):
            shares[codec] = sum(page.common[0] <= code <= page.common[1] for code in codes) / len(codes)
    return max(shares, key=shares.__getitem__) if max(shares.values(), default=0) >= 0.85 else None
