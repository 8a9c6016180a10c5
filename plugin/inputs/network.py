"""Requests through the network stack of QGIS, so that its proxy and certificate settings apply."""

from __future__ import annotations

from qgis.core import QgsBlockingNetworkRequest
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtNetwork import QNetworkRequest

from ..job import Job


def fetch(job: Job, url: str) -> tuple[int, bytes, str]:
    """The status, body and Retry-After header, as `download_catalog` takes them."""
    request = QgsBlockingNetworkRequest()
    failed = request.get(QNetworkRequest(QUrl(url)), True, job.feedback) != QgsBlockingNetworkRequest.ErrorCode.NoError
    reply = request.reply()
    status = reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute) or 0
    is_empty = status == 204 or (status == 200 and bytes(reply.rawHeader(b"Content-Length")) == b"0")
    if failed and status < 400 and not is_empty:
        return 0, request.errorMessage().encode(), ""
    return (int(status), bytes(reply.content()), bytes(reply.rawHeader(b"Retry-After")).decode("latin-1"))
