"""A layer that was never imported, whose fields have names that no vocabulary holds."""

import numpy as np

from real_qgis import Log, geojson, rows, run


def test_a_layer_gives_the_same_fit_under_unknown_field_names(tmp_path):
    random = np.random.default_rng(13)
    times = np.datetime64("2000-01-01T00:00:00") + np.sort(random.integers(0, 6 * 10**8, 400))
    mags = (3 + random.exponential(0.43, 400)).round(1)
    places = random.uniform([106, -9], [110, -6], (400, 2)).tolist()
    fits = []
    for time, mag in (("time", "mag"), ("Amser", "Maint")):
        events = [(place, {time: f"{when}Z", mag: size}) for place, when, size in zip(places, times, mags.tolist())]
        layer = geojson(tmp_path / f"{mag}.geojson", "Point", events)
        run("gutenbergrichter", Log(), INPUT=layer, OUTPUT=tmp_path / f"{mag}.gpkg")
        fits.append([(zone["b"], zone["rate"]) for zone in rows(tmp_path / f"{mag}.gpkg")])
    assert fits[0] == fits[1]
    assert 0.8 < fits[1][0][0] < 1.2
