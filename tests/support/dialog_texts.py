"""Print, as JSON, the names of each algorithm's parameters and every text of its dialog."""

import json
import os
import re
import sys

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm

import real_qgis


def dialog(tool):
    texts = [tool.displayName(), tool.group(), *re.split(r"<[^>]*>", tool.shortHelpString())]
    for each in tool.parameterDefinitions():
        texts += [each.description(), each.help(), *(each.options() if each.type() == "enum" else [])]
    if isinstance(tool, QgsProcessingModelAlgorithm):
        texts += [step.description() for step in tool.childAlgorithms().values()]
    texts += [output.description() for output in tool.outputDefinitions()]
    return {"names": [each.name() for each in tool.parameterDefinitions()], "texts": texts}


if __name__ == "__main__":
    real_qgis.start()
    tools = QgsApplication.processingRegistry().providerById("seismorisk").algorithms()
    json.dump({tool.id(): dialog(tool.create()) for tool in tools}, sys.stdout)
    sys.stdout.flush()
    os._exit(0)  # QGIS can crash while Python tears it down
