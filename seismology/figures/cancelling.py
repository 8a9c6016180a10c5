"""Stop in the middle of drawing a figure, which can take seconds."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ..core.progress import Progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SLOW_STEPS = ("draw", "get_tightbbox")


@contextmanager
def cancellable(figure: Figure, progress: Progress) -> Iterator[None]:
    """matplotlib has no callback for this, so for a while each part of each plot checks before its slow steps."""

    def checked(step: Callable[..., Any]) -> Callable[..., Any]:
        def run(*args: Any, **keywords: Any) -> Any:
            progress.check()
            return step(*args, **keywords)

        return run

    progress.check()
    parts = {part for plot in figure.axes for part in plot.get_children()}
    steps = [(part, name) for part in parts for name in _SLOW_STEPS if name not in vars(part)]
    for part, name in steps:
        setattr(part, name, checked(getattr(part, name)))
    try:
        yield
    finally:
        for part, name in steps:
            delattr(part, name)
