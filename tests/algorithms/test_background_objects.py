"""A background run must leave PyQt no late news of deleted objects: see `plugin/qobjects.py`."""

import gc
import threading

import pytest
from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QObject

from examples import destinations
from real_qgis import Log, algorithm, new_context, plain, vector
from seismorisk.plugin.provider import ALGORITHMS


class LateNews(QObject):
    count = 0

    def eventFilter(self, receiver, event):
        self.count += event.type() == QEvent.Type.MetaCall and receiver.metaObject().className() == "PyQtMonitor"
        return False


def late_news(work):
    """How many objects PyQt hears the end of, if the main thread is busy until `work` is over."""
    application, news = QCoreApplication.instance(), LateNews()
    gc.collect()  # so that the thread does not collect what other tests left
    application.processEvents()
    thread = threading.Thread(target=work)
    thread.start()
    thread.join()
    application.installEventFilter(news)
    application.processEvents()
    application.removeEventFilter(news)
    return news.count


def test_late_news_can_be_seen():
    def work():
        layer = QgsVectorLayer("Point", "", "memory")
        layer.dataProvider()

    assert late_news(work) == 1


@pytest.mark.parametrize("name", [name for name in ALGORITHMS if name != "downloadcatalog"])
def test_a_run_leaves_none(name, inputs, tmp_path):
    tool, context, log, results = algorithm(name), new_context(), Log(), {}
    parameters = plain({**inputs[name], **destinations(name, tmp_path)})
    assert tool.prepare(parameters, context, log)
    assert late_news(lambda: results.update(tool.runPrepared(parameters, context, log))) == 0
    assert results


def test_a_layer_of_the_project_is_found_before_the_run_starts(sample):
    """A search during the run would miss the renamed layer."""
    tool, context, log, layer = algorithm("auditcatalog"), new_context(), Log(), vector(sample)
    layer.setName("before")
    context.project().addMapLayer(layer)
    try:
        parameters = {"INPUT": "before", "OUTPUT": "memory:"}
        assert tool.prepare(parameters, context, log)
        layer.setName("after")
        assert tool.runPrepared(parameters, context, log)["YEARS"] > 1
    finally:
        context.project().removeMapLayer(layer)
