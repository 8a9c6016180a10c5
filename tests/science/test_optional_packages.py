from concurrent.futures import ThreadPoolExecutor

import pytest

from seismorisk.seismology.core.optional import optional_package


@pytest.mark.parametrize("error", ["ImportError", "SystemError"])
def test_no_thread_is_given_a_package_that_fails_slowly(error, tmp_path, monkeypatch):
    (tmp_path / "slowly_broken.py").write_text(f"import time\ntime.sleep(0.1)\nraise {error}")
    monkeypatch.syspath_prepend(tmp_path)
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(optional_package, ["slowly_broken"] * 3)) == [None] * 3
    assert optional_package("math").sqrt(4) == 2
