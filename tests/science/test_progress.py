"""Stages, and a ``progress`` that is none."""

import inspect
import io
import pickle

import pytest

from seismorisk import seismology as sr
from seismorisk.seismology.cli.terminal import Terminal
from seismorisk.seismology.core.messages import Message
from seismorisk.seismology.figures import plots


def test_every_public_function_refuses_progress_true():
    functions = [found for name in sr.__all__ if inspect.isfunction(found := getattr(sr, name))]
    taking = [function for function in functions if "progress" in inspect.signature(function).parameters]
    assert len(taking) > 50
    for function in taking:
        with pytest.raises(sr.InputError, match="progress is True. Give a Progress"):
            function(progress=True)
        assert pickle.loads(pickle.dumps(function)) is function


@pytest.mark.parametrize("wrong", [None, print, "bar"])
def test_a_wrong_progress_is_refused_by_position_and_by_methods(wrong):
    for call in (
        sr.Run,
        lambda given: sr.read_catalog("none.csv", None, given),
        lambda given: sr.Selection().apply(None, given),
    ):
        with pytest.raises(sr.InputError, match="Give a Progress"):
            call(wrong)


def test_callbacks_must_be_functions():
    with pytest.raises(sr.InputError, match="is_cancelled of a Progress is False"):
        sr.Progress(is_cancelled=False)


def test_a_stage_passes_through_parts_but_not_quiet_steps_and_stops_a_cancelled_run():
    stages = []
    progress = sr.Progress(on_stage=stages.append)
    progress.part(0, 0.5).stage("first")
    progress.quiet().stage("inner")
    assert stages == ["first"]
    with pytest.raises(sr.Cancelled):
        sr.Progress(is_cancelled=lambda: True).stage("next")


class Screen(io.StringIO):
    def isatty(self):
        return True


def test_the_command_shows_the_stage_beside_its_bar_or_as_a_note(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    screen, file = Screen(), io.StringIO()
    for stream in (screen, file):
        progress = Terminal(stream, verbose=True, quiet=False).progress()
        for stage in ("Reading the catalogue", "Reading the catalogue", "Declustering"):
            progress.stage(Message(stage))
        progress.report(0.5)
    _, longer, shorter, half = screen.getvalue().split("\r")
    assert longer.endswith("0% Reading the catalogue")
    assert len(shorter) == len(longer)
    assert half.endswith("50% Declustering")
    assert file.getvalue() == "Reading the catalogue\nDeclustering\n"


@pytest.mark.parametrize("save", [plots.to_png, lambda figure, progress: plots.to_pdf([figure], "Title", progress)])
def test_drawing_stops_between_two_lines_and_leaves_the_figure_whole(save):
    figure, (plot,) = plots.panels()
    first, second = plot.plot([0, 1], [0, 1], [0, 1], [1, 0])
    drawn = []
    for line in (first, second):
        line.draw = lambda renderer, line=line: drawn.append(line)
    plot.plot([0, 1], [0.5, 0.5], zorder=first.zorder + 1)
    second.set_zorder(first.zorder + 2)
    with pytest.raises(sr.Cancelled):
        save(figure, sr.Progress(is_cancelled=lambda: bool(drawn)))
    assert drawn == [first]
    assert plots.to_png(figure).startswith(b"\x89PNG")
    assert second in drawn
