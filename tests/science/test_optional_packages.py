import functools
import logging
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from seismorisk.seismology.core import kernels
from seismorisk.seismology.core.optional import optional_package


@pytest.mark.parametrize("error", ["ImportError", "SystemError"])
def test_no_thread_is_given_a_package_that_fails_slowly(error, tmp_path, monkeypatch):
    (tmp_path / "slowly_broken.py").write_text(f"import time\ntime.sleep(0.1)\nraise {error}")
    monkeypatch.syspath_prepend(tmp_path)
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(optional_package, ["slowly_broken"] * 3)) == [None] * 3
    assert optional_package("math").sqrt(4) == 2


@pytest.fixture
def fresh(monkeypatch, caplog):
    """Kernels as in a new process, which has not looked for numba yet."""
    monkeypatch.setenv(kernels.OFF_SWITCH, "0")
    monkeypatch.setattr(kernels, "allowed", True)
    monkeypatch.setattr(kernels, "_notes", {})
    monkeypatch.setattr(kernels, "_numba", functools.cache(kernels._numba.__wrapped__))
    monkeypatch.setattr(kernels, "_jit", lambda numba, loop: numba.njit(loop))
    caplog.set_level(logging.INFO, "seismology")


def notes(caplog):
    return [record.getMessage() for record in caplog.records if record.name == "seismology"]


def first(values):
    if len(values) == 0:
        raise ValueError("empty")
    return values[0] + 1


def test_a_loop_that_numba_cannot_compile_gives_way_to_its_twin_once(fresh, caplog):
    pytest.importorskip("numba")
    attempts = []

    @kernels.kernel(twin=np.sum, prepare=lambda: attempts.append(1))
    def total(values):
        return functools.partial(sum, values)()

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(total, [np.arange(5)] * 6)) == [10] * 6
    assert type(total.failure).__module__.startswith("numba")
    assert len(attempts) == 1
    [note] = notes(caplog)
    assert "cannot compile" in note
    assert kernels.new_notes() == [note]
    assert kernels.new_notes() == []
    assert kernels.Kernel(first, lambda values: "twin", lambda: None)(np.arange(3)) == 1


def test_a_failure_in_teaching_numba_falls_back_too(fresh, caplog):
    pytest.importorskip("numba")
    assert kernels.Kernel(first, lambda values: "twin", lambda: sys.modules["llvmlite"].absent)(np.arange(3)) == "twin"
    assert len(notes(caplog)) == 1


def test_new_types_that_do_not_compile_fall_back_but_a_loops_own_error_is_raised(fresh):
    pytest.importorskip("numba")
    loop = kernels.Kernel(first, lambda values: "twin", lambda: None)
    assert loop(np.arange(3)) == 1
    with pytest.raises(ValueError, match="empty"):
        loop(np.arange(0))
    assert loop.failure is None
    assert loop(np.array(["text"], dtype=object)) == "twin"


def test_a_numba_that_fails_on_import_is_noted_once(fresh, tmp_path, monkeypatch, caplog):
    (tmp_path / "numba.py").write_text("raise SystemError('initialization failed')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    loop = kernels.Kernel(first, lambda values: "twin", lambda: None)
    assert [loop(np.arange(3)), loop(np.arange(3))] == ["twin", "twin"]
    [note] = notes(caplog)
    assert "fails on import" in note
