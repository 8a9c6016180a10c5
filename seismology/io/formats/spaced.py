"""Text whose cells are parted by spaces, so that a blank cell leaves no mark and a time may fall into six pieces.

The first lines show how to cut a line into as many cells as the header has. A row with another number of cells is
then read by where they stand, if the columns are lined up, and is otherwise rejected.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from ...core.messages import Message
from ...tables.headings import header_score, names_hemispheres, roles_of
from ...tables.numbers import BLANKS, SIGNS, tidy
from ...tables.table import MAX_COLUMNS, Rejected, Row
from .rows import is_data
from .spaced_times import TimeJoiner, joiners

_WITH_LETTERS = re.compile(r'"([^"]*)"|(\S+(?: (?:\([^()]*\)|(?i:[nsew]|l[su]|b[tb]|km|sr|utc|wib|wita?))(?!\S))?)')
_WITH_UNITS = re.compile(r'"([^"]*)"|(\S+(?: (?:\([^()]*\)|(?i:l[su]|b[tb]|km|sr|utc|wib|wita?))(?!\S))?)')
_POSITIONS = [
    re.compile(rf"(?<!\S)([0-9.,]+) ([{first}])( +[0-9.,]+) ([{second}])(?!\S)")
    for first, second in (("NS", "EW"), ("EW", "NS"), ("ns", "ew"), ("ew", "ns"))
]
_APART = re.compile(r'"([^"]*)"|(\S+(?: \([^()]*\)(?!\S))?)')
_PHRASES = re.compile(r'"([^"]*)"|(\S+(?: \S+)*)')
_TWO_WORDS = re.compile(r"[^\W\d][,.]? [^\W\d]")
_LETTER = re.compile(r"[^\W\d]")
_CELL_MISSING = Message("a cell is missing, and the spaces do not show which")
_MOST = 0.9
_TRIAL_ROWS = 60
_LONGEST_LINE = 3000


class _Word(NamedTuple):
    text: str
    start: int
    end: int

    @property
    def edges(self) -> tuple[int, int, int]:
        """Where it starts, ends and has its decimal point. A column is lined up on one of these."""
        return self.start, self.end, self.start + len(self.text.partition(".")[0])


def split_on_spaces(line: str, pattern: re.Pattern[str] = _WITH_LETTERS) -> list[str]:
    """The cells of a line. A hemisphere or a unit stays with its number."""
    return [quoted or bare for quoted, bare in pattern.findall(line)]


def _words(line: str, pattern: re.Pattern[str]) -> list[_Word]:
    return [_Word(found[1] or found[2] or "", *found.span()) for found in pattern.finditer(line)]


def _is_text(cell: str) -> bool:
    return _LETTER.search(cell) is not None


def _starts_a_name(cell: str) -> bool:
    """True of "5 km", as in "5 km N of Palu", but not of "8.45 S"."""
    return _is_text(cell) and not re.match(r"[-+]?[0-9]+[.,][0-9]", cell)


def _continues(cell: str, word: str, is_last: bool) -> bool:
    """Whether a word can belong to the cell before it. The last column may hold such as "5 km N of Palu"."""
    return bool(_LETTER.match(cell) or _LETTER.match(word) or (is_last and _is_text(cell)))


@dataclass(frozen=True)
class _Layout:
    """One way to cut lines into the cells of a header."""

    header: list[_Word]
    pattern: re.Pattern[str]
    join_time: TimeJoiner
    under_headings: bool = False
    """Whether each value stands under its heading."""
    edges: Sequence[tuple[int, int]] = ()
    """Otherwise, if whole rows line up with each other: which of `_Word.edges` each column keeps, and where."""
    last_filled: int = 0
    """How many cells a row needs to reach the last column of numbers. 0 if that is unknown."""

    def words(self, line: str) -> list[_Word]:
        return _words(self.join_time(line), self.pattern)

    def is_whole(self, cells: Sequence[str]) -> bool:
        """Whether there is a cell for each heading. The last may be several words."""
        width = len(self.header)
        return len(cells) == width or (len(cells) > width and _starts_a_name(cells[width - 1]))

    def fit(self, lines: list[str]) -> tuple[int, int, int]:
        """How many lines it can read, how many stand under the headings, and how many have one word under each."""
        readable = aligned = exact = 0
        for words in map(self.words, lines):
            cells, placed = [word.text for word in words], self.by_headings(words)
            readable += placed is not None or self.is_whole(cells)
            aligned += placed is not None
            exact += placed == cells
        return readable, aligned, exact

    def by_headings(self, words: list[_Word]) -> list[str] | None:
        """Each word under the heading that it overlaps most."""
        columns: list[int | None] = []
        for word in words[:MAX_COLUMNS]:
            overlaps = [min(word.end, name.end) - max(word.start, name.start) for name in self.header]
            columns.append(overlaps.index(max(overlaps)) if max(overlaps) > 0 else None)
        return self._placed(words, columns)

    def by_edges(self, words: list[_Word]) -> list[str] | None:
        """Each word in the column whose edge it shares."""
        columns = [
            next((column for column, (edge, at) in enumerate(self.edges) if word.edges[edge] == at), None)
            for word in words[:MAX_COLUMNS]
        ]
        return self._placed(words, columns)

    def _placed(self, words: list[_Word], columns: list[int | None]) -> list[str] | None:
        """None if a number has no column to itself. Further words of a name join it."""
        cells = [""] * len(self.header)
        last = -1
        for word, column in zip(words, columns):
            if column is not None and column > last:
                cells[column], last = word.text, column
            elif last >= 0 and _continues(cells[last], word.text, is_last=last == len(cells) - 1):
                cells[last] += f" {word.text}"
            else:
                return None
        swallows_numbers = not all(cells) and sum(word[0].isdigit() for word in cells[-1].split()) > 1
        return None if swallows_numbers and not self._is_padded else cells

    @property
    def _is_padded(self) -> bool:
        """Headings with single spaces between them are seldom lined up with anything."""
        return any(right.start - left.end > 1 for left, right in zip(self.header, self.header[1:]))

    def cells(self, line: str) -> list[str] | None:
        """None for a row of data that lacks a cell, if there is no telling which."""
        line = self.join_time(line)
        if cells := self._plain_cells(line):
            return cells
        cells = split_on_spaces(line, self.pattern)
        if not cells or cells[0].startswith("#"):
            return cells
        if sum(cell[-1:].isdigit() or cell[:1].isdigit() for cell in cells) < 3:
            is_units = len(cells) < len(self.header) and all(cell.startswith(("(", "[")) for cell in cells)
            return (is_units and self.by_headings(_words(line, self.pattern))) or cells
        place = self.by_headings if self.under_headings else self.by_edges if self.edges else None
        if place and (placed := place(_words(line, self.pattern))):
            return placed
        figures = len(cells)
        while figures and _LETTER.match(cells[figures - 1]):
            figures -= 1
        return None if figures < self.last_filled and not self._has_word_for_blank(cells, figures) else cells

    def _plain_cells(self, line: str) -> list[str] | None:
        """The quick way, for a row with one word in each cell but for a name that starts at the last heading."""
        at = self.header[-1].start
        has_name = self.under_headings and line[at - 1 : at] == " " and line[at : at + 1].isalpha()
        start, name = (line[:at], [line[at:].rstrip()]) if has_name else (line, [])
        cells = split_on_spaces(start, self.pattern) + name
        return cells if len(cells) == len(self.header) and not _TWO_WORDS.search(start) else None

    def _has_word_for_blank(self, cells: list[str], figures: int) -> bool:
        """Whether words such as "NA" stand for the numbers that a row lacks at its end."""
        words = cells[figures : self.last_filled]
        return len(cells) >= self.last_filled and all(tidy(word) in BLANKS for word in words)


def spaced_rows(head: list[str], lines: Iterable[str], rejected: list[Rejected]) -> Iterator[Row]:
    """The cells of all ``lines``, the first of which are ``head``. Rows that cannot be read join ``rejected``."""
    head = [_clean(line) for line in head]
    pattern = _APART if _letters_have_columns(head) else _WITH_LETTERS
    if pattern is _WITH_LETTERS and _letters_are_codes(head):
        pattern, head, lines = _WITH_UNITS, list(map(_closed_up, head)), map(_closed_up, lines)
    header_line, layout = _learn(head, pattern)
    for number, line in enumerate(map(_clean, lines), 1):
        if layout is None or number < header_line:
            yield number, split_on_spaces(line, pattern)
        elif header_line and line == head[header_line - 1]:
            yield number, [name.text for name in layout.header]
        elif (cells := layout.cells(line)) is None:
            rejected.append(Rejected(number, _CELL_MISSING, line))
        else:
            yield number, cells


def _clean(line: str) -> str:
    return line.rstrip("\r\n\x1a").lstrip("\ufeff").expandtabs()


def _letters_have_columns(head: list[str]) -> bool:
    """Whether the header gives the S of "8.45 S" a column of its own. "NS" may also be the number of stations."""
    header = max(map(split_on_spaces, head), key=header_score)
    rows = [cells for line in head if is_data(cells := split_on_spaces(line, _APART))]
    letters = {*SIGNS["lat"], *SIGNS["lon"]}
    lettered = Counter(at for cells in rows for at, cell in enumerate(cells[: len(header)]) if tidy(cell) in letters)
    owned = sum(count for at, count in lettered.items() if names_hemispheres(header[at]))
    return owned > sum(count for at, count in lettered.items() if roles_of(header[at]) & {"lat", "lon", "depth", "mag"})


def _letters_are_codes(head: list[str]) -> bool:
    """Whether a letter after a number can be a type or a grade, as in "4.7 w" for Mw, rather than a hemisphere."""
    header = max((split_on_spaces(line, _APART) for line in head), key=header_score)
    letters: dict[int, set[str]] = {}
    for cells in filter(is_data, (split_on_spaces(_closed_up(line), _WITH_UNITS) for line in head)):
        for at, cell in enumerate(cells[1 : len(header)], 1):
            if len(cell) == 1 and cell.isalpha() and not _LETTER.match(cells[at - 1]):
                letters.setdefault(at, set()).add(cell.lower())

    def is_code(at: int) -> bool:
        follows_a_size = roles_of(header[at - 1]) & {"mag", "depth"} and not roles_of(header[at]) & {"lat", "lon"}
        return bool(follows_a_size) or not (letters[at] <= set("ns") or letters[at] <= set("ew"))

    return any(is_code(at) for at, found in letters.items() if found & set("nsew"))


def _closed_up(line: str) -> str:
    """With "8.4 S 117.2 E" as "8.4S  117.2E ", so that no other cell moves."""
    for position in _POSITIONS:
        line = position.sub(r"\1\2 \3\4 ", line)
    return line


def _learn(head: list[str], pattern: re.Pattern[str]) -> tuple[int, _Layout | None]:
    """The header's line number, and the layout that fits most rows. The plainest wins a tie."""
    rows = [split_on_spaces(line) if len(line) <= _LONGEST_LINE else [""] for line in head]
    data = [at for at, cells in enumerate(rows) if is_data(cells)]
    titles = [at for at, cells in enumerate(rows) if 3 <= len(cells) <= MAX_COLUMNS and not is_data(cells)]
    titles = [at for at in titles if any(map(_is_text, rows[at])) and data and at < data[-1]]
    named = max(titles, key=lambda at: header_score(rows[at]), default=None)
    if named is not None and header_score(rows[named]) < 2:
        named = data[0] - 1 if data[0] - 1 in titles and not head[data[0] - 1].startswith(("#", "%")) else None
    if named is None:
        return 0, _without_header([head[at] for at in data], pattern)
    sample = [head[at] for at in data if at > named]
    trial = sample[:: len(sample) // _TRIAL_ROWS + 1]
    headers = _headers(head[named], pattern)
    best, best_fit = None, (0, 0, 0)
    for header, join_time, cut in product(headers, joiners(rows[named], trial), dict.fromkeys((pattern, _APART))):
        layout = _Layout(header, cut, join_time)
        fit = layout.fit(trial)
        if best is None or (fit > best_fit and fit[0] > len(trial) / 2):
            best, best_fit = layout, fit
        if best_fit == (len(trial),) * 3:
            break
    return named + 1, best and _with_alignment(best, sample)


def _headers(line: str, pattern: re.Pattern[str]) -> list[list[_Word]]:
    """A heading is a word or, if no quantity is lost by that, words with single spaces between them."""
    if line.lstrip().startswith("# "):
        return [*_headers(line.replace("#", " ", 1), pattern), _words(line, pattern)]
    words, phrases = _words(line, pattern), _words(line, _PHRASES)
    lost = roles_of(*(word.text for word in words)) - roles_of(*(phrase.text for phrase in phrases))
    return [words] if len(phrases) in (1, len(words)) or lost & {"lat", "lon", "depth", "mag"} else [words, phrases]


def _with_alignment(layout: _Layout, sample: list[str]) -> _Layout:
    rows = [layout.words(line) for line in sample]
    width = len(layout.header)
    whole = [words[:width] for words in rows if layout.is_whole([word.text for word in words])]
    numbers = [[at for at, word in enumerate(words, 1) if not _LETTER.match(word.text)] for words in whole]
    most = max(map(len, numbers), default=0)
    whole = [words for words, found in zip(whole, numbers) if len(found) == most]
    last_filled = min((max(found, default=0) for found in numbers if len(found) == most), default=0)
    layout = replace(layout, last_filled=last_filled)
    if sum(layout.by_headings(words) is not None for words in rows) >= _MOST * len(rows):
        return replace(layout, under_headings=True)
    if not whole and _is_padded(rows) and len(spans := _spans(rows)) == width:
        header = [_Word(name.text, *span) for name, span in zip(layout.header, spans)]
        return replace(layout, header=header, under_headings=True)
    edges = [_shared_edge(column) for column in zip(*whole)]
    return replace(layout, edges=[edge for edge in edges if edge]) if _is_padded(whole) and all(edges) else layout


def _without_header(sample: list[str], pattern: re.Pattern[str]) -> _Layout | None:
    """Only if rows differ in length, and the longest have a word in each of the columns that the spaces show."""
    rows = [_words(line, pattern) for line in sample]
    lengths = set(map(len, rows))
    if len(lengths) < 2 or max(lengths) > MAX_COLUMNS or len(spans := _spans(rows)) != max(lengths):
        return None
    return _Layout([_Word("", *span) for span in spans], pattern, str, under_headings=True)


def _is_padded(rows: list[list[_Word]]) -> bool:
    """Words with single spaces between them line up only by chance."""
    return any(right.start - left.end > 1 for words in rows for left, right in zip(words, words[1:]))


def _spans(rows: list[list[_Word]]) -> list[tuple[int, int]]:
    """The stretches of a line between those that are blank in every row."""
    spans: list[tuple[int, int]] = []
    for start, end in sorted({(word.start, word.end) for words in rows for word in words}):
        if spans and start <= spans[-1][1]:
            spans[-1] = (spans[-1][0], max(spans[-1][1], end))
        else:
            spans.append((start, end))
    return spans


def _shared_edge(column: Sequence[_Word]) -> tuple[int, int] | None:
    """The edge that most words of a column share. Text is usually lined up on its start, and numbers are not."""
    order = (0, 1, 2) if _LETTER.match(column[0].text) else (1, 2, 0)
    edge, count = Counter((edge, word.edges[edge]) for word in column for edge in order).most_common(1)[0]
    return edge if count >= _MOST * len(column) else None
