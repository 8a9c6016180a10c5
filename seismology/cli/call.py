"""One call of a command: its arguments, its log, and its files, which appear only if it succeeds."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import Any

from ..core.input_files import InputFile
from ..core.number_lists import read_list
from ..core.progress import Progress
from ..io.layers import check_layer_suffix, save_layer
from ..io.output_places import Place, check_apart
from ..io.rasters import check_suffix, save_map
from ..io.staging import Staging
from ..reports.run import Run
from ..tables.layer import as_layer
from .options import LayerPath, NumberList, OutputPath, RasterPath
from .terminal import as_argument

_NOT_LISTED = ("command", "verbose", "quiet", "language")


class Call:
    """Entering it refuses, before any work, an output that would replace an input or another output."""

    def __init__(self, arguments: Namespace, progress: Progress) -> None:
        self.arguments = arguments
        self.staging = Staging()
        self.run = Run(progress, _listed(arguments), as_argument)
        self.run.files = _files(arguments)
        self.progress = self.run.progress
        for name, value in vars(arguments).items():
            if isinstance(value, NumberList):
                setattr(arguments, name, read_list(value, name.upper(), self.progress))

    def __enter__(self) -> Call:
        values = vars(self.arguments)
        for value in values.values():
            for path in value if isinstance(value, list) else [value]:
                if isinstance(path, Path):
                    self.staging.protect(str(path))
        outputs = {name: value for name, value in values.items() if isinstance(value, OutputPath)}
        for name, value in outputs.items():
            self._check(Path(value), type(value), _flag(name))
        check_apart([Place(Path(value)) for value in outputs.values()])
        return self

    def __exit__(self, kind: object, *error: object) -> None:
        try:
            if kind is None:
                self.progress.check()
                self.staging.commit()
        finally:
            self.staging.discard()

    def _check(self, path: Path, kind: type, flag: str) -> None:
        self.staging.check(path)
        if kind is RasterPath:
            check_suffix(path, flag)
        elif kind is LayerPath:
            check_layer_suffix(path)

    def given(self, *names: str, **renamed: str) -> dict[str, Any]:
        """As keywords, those of some arguments that the user gave. The defaults are the library's."""
        values = vars(self.arguments)
        keywords = {**{name: name for name in names}, **renamed}
        return {keyword: values[name] for keyword, name in keywords.items() if values.get(name) is not None}

    def write_layer(self, result: Any, path: str | None) -> None:
        if path is not None:
            save_layer(as_layer(result), self.staging.path_for(Path(path)), self.progress)

    def write_map(self, raster: Any, path: str | Path) -> Any:
        """Returns a preview."""
        return save_map(raster, self.staging.path_for(Path(path)))

    def write_documents(self, result: Any) -> None:
        for name, make in (("report", self.run.report), ("summary", self.run.summary)):
            if path := getattr(self.arguments, name):
                self.staging.path_for(Path(path)).write_text(make(result), encoding="utf-8")


def _flag(name: str) -> str:
    return as_argument(name.upper(), name)


def _title(name: str) -> str:
    return "CATALOG" if name in ("catalog", "catalogs") else _flag(name)


def _files(arguments: Namespace) -> list[InputFile]:
    return [
        InputFile(_title(name), path.name)
        for name, value in vars(arguments).items()
        for path in (value if isinstance(value, list) else [value])
        if isinstance(path, Path) and name != "out"
    ]


def _listed(arguments: Namespace) -> dict[str, Any]:
    """The inputs, as the report lists them."""
    return {
        _title(name): _without_folders(value)
        for name, value in vars(arguments).items()
        if value is not None and name not in (*_NOT_LISTED, "out") and not isinstance(value, OutputPath)
    }


def _without_folders(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_folders(item) for item in value]
    return value.name if isinstance(value, Path) else value
