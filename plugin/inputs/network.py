"""Requests through the network stack of QGIS, so that its proxy, certificate and timeout settings apply."""

from __future__ import annotations

import time
from contextlib import suppress

from qgis.core import QgsBlockingNetworkRequest, QgsNetworkAccessManager, QgsNetworkReplyContent
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

from ...seismology.io.fdsn import BROKEN, NO_ANSWER, NO_CONTENT, OK, TIMED_OUT, Reply
from ..job import Job
from ..qobjects import borrowed

_Error = QgsBlockingNetworkRequest.ErrorCode


def fetch(job: Job, url: str) -> Reply:
    """The service's own answer, and never a stored one.

    Even when told to use the network, Qt hides a 5xx behind any answer that it has stored. That one is thrown away,
    and the request made again.
    """
    for _ in range(2):
        request = QgsBlockingNetworkRequest()
        started = time.monotonic()
        error = request.get(QNetworkRequest(QUrl(url)), True, job.feedback)
        content = request.reply()
        if not content.attribute(QNetworkRequest.Attribute.SourceIsFromCacheAttribute):
            if _timed_out(error, content, time.monotonic() - started):
                return Reply(TIMED_OUT, b"")
            return _reply(content, error != _Error.NoError, request.errorMessage())
        _forget(content.request().url())
    return Reply(BROKEN, b"")


def _timed_out(error: int, content: QgsNetworkReplyContent, seconds: float) -> bool:
    """QGIS ends a silent request by aborting it, which some versions report as no error at all."""
    has_status = bool(content.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute))
    was_aborted = content.error() == QNetworkReply.NetworkError.OperationCanceledError or not has_status
    return error == _Error.TimeoutError or (
        was_aborted and 0 < 0.9 * QgsNetworkAccessManager.timeout() < 1000 * seconds
    )


def _reply(content: QgsNetworkReplyContent, failed: bool, why: str) -> Reply:
    status = int(content.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute) or NO_ANSWER)
    is_empty = status == NO_CONTENT or (status == OK and bytes(content.rawHeader(b"Content-Length")) == b"0")
    if failed and status < 400 and not is_empty:
        return Reply(NO_ANSWER, why.encode())
    return Reply(status, bytes(content.content()), bytes(content.rawHeader(b"Retry-After")).decode("latin-1"))


def _forget(url: QUrl) -> None:
    manager = QgsNetworkAccessManager.instance()
    cache = manager.cache()
    cache.remove(url)
    for part in (cache, manager):
        with suppress(TypeError):  # it was borrowed before
            borrowed(part)
