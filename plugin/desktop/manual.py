"""The manual in a window of QGIS. It reads docs/ in place, needs no network or browser, and writes nothing."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QSize, Qt, QTimer, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices, QTextCursor, QTextDocument
from qgis.PyQt.QtWidgets import (
    QApplication,
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from ..about import ROOT
from ..help_links import SCHEME
from ..i18n import tr
from .markdown import fit_pictures, read_page

DOCS = ROOT / "docs"
CONTENTS = "index.md"


class ManualView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self.setStyleSheet("QTextBrowser{background:white;color:#222}")
        self.page = DOCS / CONTENTS
        self._refit = QTimer(self)
        self._refit.setSingleShot(True)
        self._refit.timeout.connect(self._fit_pictures)

    def show_page(self, page: Path, anchor: str = "") -> None:
        self.page = page
        try:
            document = read_page(page, self.font())
        except (OSError, UnicodeError):
            document = QTextDocument(tr("This page of the manual cannot be read. Install the plugin again."))
        self.setDocument(document)
        self._shown = document  # Qt does not own it
        self._fit_pictures()
        self.moveCursor(QTextCursor.MoveOperation.Start)
        self.document().size()  # lays out the whole page, so that it can scroll anywhere
        self.scrollToAnchor(anchor)

    def find_next(self, text: str) -> None:
        if not self.find(text) and not self.document().find(text).isNull():
            self.setTextCursor(self.document().find(text))

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._refit.start(100)

    def _fit_pictures(self) -> None:
        width = self.width() - self.verticalScrollBar().sizeHint().width() - 2 * self.frameWidth() - 2
        fit_pictures(self.document(), self.page.parent, max(width, 200), self.devicePixelRatioF())


class ManualWindow(QDialog):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(tr("SeismoRisk manual"))
        self._visited: list[tuple[Path, int]] = []
        self.view = ManualView()
        self.view.anchorClicked.connect(self.follow)
        self.back_button = QPushButton(tr("Back"))
        self.back_button.clicked.connect(self._go_back)
        self.back_button.setEnabled(False)
        self.contents_button = QPushButton(tr("Contents"))
        self.contents_button.clicked.connect(lambda: self.open_page(QUrl(CONTENTS)))
        self.search = QLineEdit()
        self.search.setPlaceholderText(tr("Find on this page"))
        self.search.returnPressed.connect(lambda: self.view.find_next(self.search.text()))

        bar = QHBoxLayout()
        for button in (self.back_button, self.contents_button):
            button.setAutoDefault(False)  # Enter belongs to the search
            bar.addWidget(button)
        bar.addStretch()
        bar.addWidget(self.search)
        layout = QVBoxLayout(self)
        layout.addLayout(bar)
        layout.addWidget(self.view)
        em = self.fontMetrics().height()
        self.resize(self.screen().availableSize().boundedTo(QSize(56 * em, 46 * em)))

    def open_page(self, url: QUrl) -> None:
        self._go(DOCS / url.path(), url.fragment())

    def follow(self, link: QUrl) -> None:
        if link.scheme():
            QDesktopServices.openUrl(link)
        else:
            self._go(self.view.page.parent / link.path() if link.path() else self.view.page, link.fragment())

    def _go(self, page: Path, anchor: str) -> None:
        if not self.view.document().isEmpty():
            self._visited.append((self.view.page, self.view.verticalScrollBar().value()))
            self.back_button.setEnabled(True)
        self.show()
        self.view.show_page(page, anchor)

    def _go_back(self) -> None:
        page, scrolled = self._visited.pop()
        self.view.show_page(page)
        self.view.verticalScrollBar().setValue(scrolled)  # noqa: QGS202  (returns nothing)
        self.back_button.setEnabled(bool(self._visited))


class Manual(QObject):
    """Answers the addresses of `help_url`, which the Help button of an algorithm hands to Qt."""

    def __init__(self, main_window: QWidget | None) -> None:
        super().__init__()
        self._main_window = main_window
        self.window: ManualWindow | None = None
        QDesktopServices.setUrlHandler(SCHEME, self, "open_url")

    @pyqtSlot(QUrl)
    def open_url(self, url: QUrl) -> None:
        owner = QApplication.activeModalWidget() or self._main_window  # a modal dialog blocks all but its children
        if self.window is None or sip.isdeleted(self.window) or self.window.parent() is not owner:
            self._close()
            self.window = ManualWindow(owner)
        self.window.open_page(url)
        self.window.raise_()
        self.window.activateWindow()

    def unload(self) -> None:
        QDesktopServices.unsetUrlHandler(SCHEME)
        self._close()

    def _close(self) -> None:
        if self.window is not None and not sip.isdeleted(self.window):
            sip.delete(self.window)
        self.window = None
