"""A layer that the release styled still opens with its style. `test_numbers` feeds the other saved files to runs."""

import numpy as np
import pytest

from real_qgis import column, run, vector

RELEASED_MC = 6
"""The automatic Mc as a sharp cut, which was the release's default."""


def test_a_styled_layer_opens_with_its_style_and_the_numbers_of_a_new_run(saved, tmp_path):
    inputs = {"INPUT": saved / "events.gpkg", "GAPS": saved / "outages.gpkg", "ZONES": saved / "zones.gpkg"}
    run("gutenbergrichter", **inputs, MC_METHOD=RELEASED_MC, OUTPUT=tmp_path / "new.gpkg")
    old = vector(saved / "recurrence.gpkg")
    assert old.renderer().type() == "RuleRenderer"
    assert old.renderer().rootRule().children()[0].label() == "under 3 years"
    for field in old.fields():
        before, after = (column(path, field.name()) for path in (saved / "recurrence.gpkg", tmp_path / "new.gpkg"))
        assert list(after) == pytest.approx(list(before), rel=1e-6, nan_ok=True), field.name()


def test_a_saved_result_serves_as_zones(saved, tmp_path):
    inputs = {"INPUT": saved / "events.gpkg", "GAPS": saved / "outages.gpkg", "ZONES": saved / "recurrence.gpkg"}
    run("gutenbergrichter", **inputs, MC_METHOD=RELEASED_MC, OUTPUT=tmp_path / "again.gpkg")
    before = column(saved / "recurrence.gpkg", "b")
    assert np.isfinite(before).any()
    assert column(tmp_path / "again.gpkg", "b") == pytest.approx(before, nan_ok=True)
