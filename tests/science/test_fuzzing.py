"""Damaged files give events, rejections or an InputError, in bounded time and memory."""

from types import SimpleNamespace

from seismorisk import seismology as sr
from seismorisk.scripts import fuzz


def test_damaged_files_are_read_or_refused(tmp_path):
    outcomes, failures = fuzz.fuzz(sr, range(600), tmp_path)
    assert failures == {}
    assert min(outcomes["read"], outcomes["refused"]) > 100


def test_a_crash_and_a_hang_are_both_noticed(tmp_path, monkeypatch):
    def hang(*_, **__):
        while True:
            pass

    monkeypatch.setattr(fuzz, "MAX_SECONDS", 0.05)
    for reader, name in ((hang, "Overtime"), (lambda *_, **__: {}["key"], "KeyError")):
        library = SimpleNamespace(import_catalog=reader, InputError=sr.InputError, Progress=sr.Progress)
        assert [place.split()[0] for place in fuzz.fuzz(library, [0], tmp_path)[1]] == [name]
