"""A record of what a calculation said, from which its report and summary are written."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .. import __version__
from ..core.input_files import InputFile
from ..core.messages import Message, Naming, as_keyword, in_english
from ..core.progress import LOGGED, Log, Progress, check_progress
from ..core.times import iso
from ..core.versions import FORMAT_VERSION
from ..io.staging import staged
from .page import Page
from .sections import section_of


class Run:
    """Keeps the notes and warnings of a calculation, and writes the report and summary that the plugin would.

    Parameters
    ----------
    progress : Progress
        Where messages go as well. Give the run's own ``progress`` to the calculation.
    parameters : dict, optional
        What the report and the summary list as inputs.
    naming : callable
        What messages call a parameter; its keyword by default.

    Examples
    --------
    >>> run = sr.Run()
    >>> events, observation = sr.Selection(min_mag=5).apply(sr.load_sample().catalog, run.progress)
    >>> print(run.log.notes[0])
    Events left out: ... below magnitude 5.
    """

    def __init__(
        self, progress: Progress = LOGGED, parameters: Mapping[str, Any] | None = None, naming: Naming = as_keyword
    ) -> None:
        check_progress(progress)
        self.log = Log()
        self.progress = self.log.recording(progress)
        self.parameters = dict(parameters or {})
        self.labels: dict[str, Any] = {}
        """How the report shows a parameter whose value is only the number of a choice."""
        self.titles: dict[str, str] = {}
        """What the report calls a parameter, where not by its name."""
        self.files: list[InputFile] = []
        """The inputs that the way in knows of. Those that the log saw read are added."""
        self.naming = naming
        self.script_naming = naming
        """That of the summary, which must not change with the language."""

    def __repr__(self) -> str:
        return f"Run(warnings={len(self.log.warnings)}, notes={len(self.log.notes)})"

    def page(self, title: str, simulated: bool, progress: Progress | None = None) -> Page:
        return Page(title, self.log, progress or self.progress, self.naming, simulated)

    def html(self, page: Page) -> str:
        values = {**self.parameters, **self.labels}
        return page.html({self.titles.get(name, name): value for name, value in values.items()}, self._inputs())

    def _inputs(self) -> list[InputFile]:
        """A reader knows a file's rows best, and the way in knows which parameter brought it."""
        unmatched, known = list(self.log.inputs), []
        for given in self.files:
            read = next((each for each in unmatched if each.file == given.file), None)
            if read is not None:
                unmatched.remove(read)
            known.append(given if read is None else given._replace(rows=read.rows))
        names = {each.file for each in known}
        return known + [each for each in unmatched if each.file not in names]

    def report(self, result: Any) -> str:
        """A result's report, as one self-contained HTML page."""
        section = section_of(result)
        self.progress.stage(Message("Drawing the report"))
        page = self.page(section.TITLE, result.simulated)
        section.describe(page, result)
        return self.html(page)

    def summary(self, result: Any) -> str:
        """A result's figures, as JSON."""
        section = section_of(result)
        observation = getattr(result, "observation", None)
        return self.json(section.ALGORITHM, section.summary(result), result.simulated, observation)

    def json(self, algorithm: str, content: Mapping[str, Any], simulated: bool, observation: Any) -> str:
        """Strict JSON: a number that is not finite is null. Its messages are English, for scripts to match."""
        summary = {
            "format_version": FORMAT_VERSION,
            "plugin_version": __version__,
            "algorithm": algorithm,
            "inputs": self.parameters,
            "simulated": simulated,
            "warnings": [in_english(message, self.script_naming) for message in self.log.warnings],
            "assumptions": [in_english(message, self.script_naming) for message in self.log.assumptions],
        }
        if observation is not None:
            summary["observation"] = {name: getattr(observation, name) for name in ("start", "end", "gaps", "years")}
        return json.dumps(_plain({**summary, **content}), indent=1, allow_nan=False, ensure_ascii=False)

    def write_report(self, result: Any, path: str | os.PathLike[str]) -> None:
        """Write `report` to a file."""
        _write(self.report(result), Path(path))

    def write_summary(self, result: Any, path: str | os.PathLike[str]) -> None:
        """Write `summary` to a file, from which a fitted model can be simulated."""
        _write(self.summary(result), Path(path))


def _write(text: str, path: Path) -> None:
    with staged() as staging:
        staging.path_for(path).write_text(text, encoding="utf-8")


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple, Iterator)) or (isinstance(value, np.ndarray) and value.ndim):
        return [_plain(item) for item in value]
    if isinstance(value, np.datetime64):
        return iso(value)
    if isinstance(value, (np.generic, np.ndarray)):
        value = None if value is np.ma.masked else value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
