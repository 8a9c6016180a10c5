"""A page of the manual as a Qt document. Qt reads the Markdown, but gives it no anchors and little style."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QImage,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextLength,
    QTextTable,
)

HEADING, LINK, RULE, SHADE = map(QColor, ("#7a1f1f", "#0b5cad", "#d0d4d9", "#f2f4f6"))
MARGIN_PX = 20


def anchor_of(heading: str) -> str:
    """As GitHub names it, so that one link serves in both."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


def read_page(path: Path, font: QFont) -> QTextDocument:
    """A file that is not Markdown is shown as code."""
    text = path.read_text(encoding="utf-8")
    document = QTextDocument()  # one that is on show would be laid out again at each word
    document.setDefaultFont(font)
    document.setUndoRedoEnabled(False)
    document.setMarkdown(text if path.suffix == ".md" else f"# {path.name}\n\n````\n{text}\n````")
    document.setDocumentMargin(MARGIN_PX)
    for block in blocks(document):
        _style_block(block)
        _style_spans(block, document.defaultFont())
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            _style_table(frame)
    return document


def fit_pictures(document: QTextDocument, folder: Path, width_px: int, pixel_ratio: float) -> None:
    """Shrink them smoothly, which Qt's own scaling does not."""
    for block in blocks(document):
        for cursor, style in spans(block):
            if style.isImageFormat():
                shown = style.toImageFormat()
                picture = QImage(str(folder / shown.name()))
                width = min(width_px - 2 * MARGIN_PX, picture.width())
                fitted = picture.scaledToWidth(round(width * pixel_ratio), Qt.TransformationMode.SmoothTransformation)
                document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(shown.name()), fitted)
                shown.setWidth(width)
                shown.setHeight(round(fitted.height() / pixel_ratio))
                cursor.setCharFormat(shown)


def blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


def spans(block: QTextBlock) -> Iterator[tuple[QTextCursor, QTextCharFormat]]:
    """Each run of one format, selected."""
    for span in block.textFormats():
        cursor = QTextCursor(block)
        cursor.setPosition(block.position() + span.start)
        cursor.setPosition(block.position() + span.start + span.length, QTextCursor.MoveMode.KeepAnchor)
        yield cursor, span.format


def _is_code(block: QTextBlock) -> bool:
    return bool(block.blockFormat().hasProperty(QTextFormat.Property.BlockCodeLanguage))


def _style_block(block: QTextBlock) -> None:
    cursor, style = QTextCursor(block), block.blockFormat()
    if style.headingLevel():
        above, below = 22 if block.position() else 0, 6
        named = QTextCharFormat()
        named.setAnchor(True)
        named.setAnchorNames([anchor_of(block.text())])
        named.setForeground(HEADING)
        cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
        cursor.mergeCharFormat(named)
    elif _is_code(block):
        above = below = 0
        style.setBackground(SHADE)
    elif cursor.currentTable():
        above = below = 0
    else:
        above = below = 4 if block.textList() else 10
    style.setTopMargin(above)
    style.setBottomMargin(below)
    cursor.setBlockFormat(style)


def _style_spans(block: QTextBlock, body: QFont) -> None:
    fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    for cursor, style in spans(block):
        change = QTextCharFormat()
        if style.anchorHref():
            change.setForeground(LINK)
        if _is_code(block) or style.fontFixedPitch() or style.font().family() == fixed.family():
            change.setFontPointSize(0.92 * body.pointSizeF())
        if change.propertyCount():
            cursor.mergeCharFormat(change)


def _style_table(table: QTextTable) -> None:
    style = table.format()
    style.setBorder(1)
    style.setBorderBrush(RULE)
    style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    style.setBorderCollapse(True)
    style.setWidth(QTextLength(QTextLength.Type.PercentageLength, 100))
    style.setCellSpacing(0)
    style.setCellPadding(5)
    style.setTopMargin(6)
    style.setBottomMargin(6)
    table.setFormat(style)
    for column in range(table.columns()):
        cell = table.cellAt(0, column)
        shaded = cell.format()
        shaded.setBackground(SHADE)
        cell.setFormat(shaded)
