"""Requests through the network stack of QGIS, so that its proxy and certificate settings apply."""

from __future__ import annotations

from qgis.core import QgsBlockingNetworkRequest
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtNetwork import QNetworkRequest

from ...seismology.io.fdsn import Reply
from ..job import Job


def fetch(job: Job, url: str) -> Reply:
    request = QgsBlockingNetworkRequest()
    failed = request.get(QNetworkRequest(QUrl(url)), True, job.feedback) != QgsBlockingNetworkRequest.ErrorCode.NoError
    reply = request.reply()
    status = reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute) or 0
    if (
        failed
        and status < 400
        and status != 204
        and not (status == 200 and bytes(reply.rawHeader(b"Content-Length")) == b"0")
    ):
        return Reply(0, request.errorMessage().encode())
    return Reply(int(status), bytes(reply.content()), bytes(reply.rawHeader(b"Retry-After")).decode("latin-1"))
