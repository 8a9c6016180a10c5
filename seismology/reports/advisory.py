"""The aftershock advisory: one sheet of A4 for the public, in the current language."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import timezone

import numpy as np

from .. import __version__
from ..core.messages import Message, as_keyword, language, number, tr, translation_notice
from ..core.progress import Progress
from ..figures.maps import raster_map
from ..figures.plots import to_png
from ..geo.earth import RATE_AREA_KM2, geodesic_km
from ..geo.towns import default_towns
from ..risk.aftershock_maps import AftershockForecast
from ..risk.intensity import intensity_words
from ..spacetime.forecast.result import ForecastTable
from ..tables.timezones import HOURS, time_zone
from .markup import Markup

TITLE = Message("Aftershock advisory")
WINDOW_NAMES = {1: Message("1 day"), 7: Message("1 week"), 30: Message("1 month"), 365: Message("1 year")}
LEAST_CHANCE = 1e-4
"""Simulation cannot tell smaller chances apart."""
NEAR_TOWN_KM, MAP_DPI = 300, 240
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_markup = Markup(as_keyword)


def sheet(result: AftershockForecast, grave_warnings: int, progress: Progress) -> str:
    """As HTML. ``grave_warnings`` counts those that can change the result."""
    text = _markup.text
    start, end = (time_text(result.after(days), result.local_zone) for days in (0, result.sequence.days))
    period = tr("From {start} to {end}", start=start, end=end)
    standing = tr("This is a forecast of chances. It is no prediction, and no official warning.")
    simulated = tr("These results come from simulated data, not from real earthquakes.")
    answers = {
        tr("What happened"): _what_happened(result),
        tr("What to expect"): _what_to_expect(result),
        tr("Could a larger one follow?"): _larger_one(result),
        tr("What to do"): _what_to_do(),
    }
    cards = (f"<div><dt>{text(key)}</dt><dd>{_markup.sentences(answers[key])}</dd></div>" for key in answers)
    parts = [
        f'<p class="notice">{text(simulated)}</p>' * result.simulated,
        f"<header><h1>{text(TITLE)}</h1><p>{text(period)}</p></header>",
        f'<dl class="points">{"".join(cards)}</dl>',
        f'<p class="warning"><b>{text(standing)}</b> {_markup.sentences(_expiry(end))}</p>',
        f'<div class="maps">{_rate_figure(result, progress)}{_shaking_figure(result, progress)}</div>',
        _table(result),
        f"<footer>{_markup.sentences(_small_print(result, grave_warnings))}</footer>",
    ]
    body = _DATE.sub(r"<time>\g<0></time>", "\n".join(parts).replace(" %", "\u00a0%"))
    return f'<article class="sheet" id="advisory-{language()}" lang="{language()}">{body}</article>'


def chance_text(chance: float) -> str:
    """Such as "over 99 %", "12 %" or "1 in 2,000": never certain, and never nil."""
    if chance > 0.99:
        return tr("over 99 %")
    if chance >= 0.0095:
        return f"{number(100 * chance, '.0f')} %"
    if chance >= LEAST_CHANCE:
        return tr("1 in {many:,.0f}", many=float(f"{1 / chance:.{2 if chance > 0.005 else 1}g}"))
    return tr("under 1 in {many:,.0f}", many=1 / LEAST_CHANCE)


def time_text(time: np.datetime64, zone: str) -> str:
    """To the minute, in a zone. One that was given as an abbreviation, such as WIB, keeps it."""
    local = time.item().replace(tzinfo=timezone.utc).astimezone(time_zone(zone))
    name = zone.strip().upper() if zone.strip().lower() in HOURS else local.tzname()
    return f"{local:%Y-%m-%d %H:%M} {name}"


def _told_window(result: AftershockForecast) -> int:
    """The row of the table that the words tell of: the one nearest to the window of the maps."""
    return int(np.abs(np.log(result.sequence.table.window_days / result.sequence.days)).argmin())


def _what_happened(result: AftershockForecast) -> list[str]:
    if not len(result.main_shock):
        return [tr("No sequence of aftershocks stands out in this area. The figures are those of a usual time.")]
    shock, after = result.main_shock, result.aftershocks
    words = {"mag": shock.mag[0], "time": time_text(shock.time[0], result.local_zone), "place": _place(result)}
    said = [tr("An earthquake of magnitude {mag:.1f} struck on {time}, {place}.", **words)]
    if not len(after):
        return [*said, tr("No aftershock has been listed yet.")]
    return [
        *said,
        tr("Earthquakes listed in the area since then: {count:,}.", count=len(after)),
        tr("The largest had magnitude {mag:.1f}.", mag=after.mag.max()),
    ]


def _place(result: AftershockForecast) -> str:
    lon, lat = result.main_shock.lon[0], result.main_shock.lat[0]
    towns = default_towns(result.simulated)
    km = geodesic_km(lon, lat, towns.lon, towns.lat)
    if km.min(initial=np.inf) > NEAR_TOWN_KM:
        return tr("at longitude {lon:.2f}, latitude {lat:.2f}", lon=lon, lat=lat)
    return tr("{km:.0f} km from {town}", km=max(km.min(), 1), town=towns.name[km.argmin()])


def _what_to_expect(result: AftershockForecast) -> list[str]:
    table, at = result.shaken_by.table, _told_window(result)
    column = {mag: index for index, mag in enumerate(table.magnitudes.tolist())}
    window = WINDOW_NAMES[round(table.window_days[at])]
    if table.high[at, column[4]]:
        low, high = _count_range(table, at, column[4])
        words = {"window": window, "range": tr("{low} to {high}", low=low, high=high)}
        felt = tr("Within {window}, expect {range} earthquakes of magnitude 4 or more, felt nearby.", **words)
    else:
        felt = tr("Within {window}, an earthquake of magnitude 4 or more is unlikely.", window=window)
    return [
        felt,
        tr(
            "The chance of magnitude 5 or more, which can do damage, is {five}. That of 6 or more is {six}.",
            five=chance_text(table.probability[at, column[5]]),
            six=chance_text(table.probability[at, column[6]]),
        ),
        "" if result.shaken_by is result.sequence else tr("That is for the whole sequence, which runs beyond the map."),
    ]


def _larger_one(result: AftershockForecast) -> list[str]:
    if not len(result.main_shock):
        return [tr("A large earthquake can come at any time, with no sign before it.")]
    table, at = result.shaken_by.table, _told_window(result)
    return [
        tr(
            "It is possible. The chance of another of magnitude {mag:.1f} or more within {window} is {chance}.",
            mag=result.main_shock.mag[0],
            window=WINDOW_NAMES[round(table.window_days[at])],
            chance=chance_text(table.above_main_shock[at]),
        ),
        tr("Aftershocks grow fewer with time, but a late one can still be strong."),
    ]


def _what_to_do() -> list[str]:
    return [
        tr("Stay out of damaged buildings, and away from steep slopes."),
        tr("When the ground shakes: drop, cover and hold on."),
        tr("On the coast, after strong or long shaking, go to high ground at once."),
        tr("Follow the authorities."),
    ]


def _expiry(end: str) -> list[str]:
    return [
        tr("Nobody can tell the time, place or size of the next earthquake."),
        tr("It expires on {end}, or as soon as another strong earthquake strikes.", end=end),
    ]


def _rate_figure(result: AftershockForecast, progress: Progress) -> str:
    found, grid = result.sequence, result.sequence.grid
    density = found.expected / grid.areas_km2() * RATE_AREA_KM2
    backdrop = replace(result.backdrop(), small=True, sea_veiled=False)
    figure = raster_map(grid, density, replace(result.to_raster().legend(density, 0), unit=""), backdrop)
    caption = tr(
        "Where: expected earthquakes of M {mag:g} or more in {days:g} days, per 10,000 km\u00b2.",
        mag=found.m0,
        days=found.days,
    )
    figure.set_dpi(MAP_DPI)
    return _markup.figure(to_png(figure, progress), caption)


def _shaking_figure(result: AftershockForecast, progress: Progress) -> str:
    raster = result.shaking_map(progress.quiet())
    classes = raster.classes()
    in_percent = replace(classes, unit="%", breaks=tuple(100 * edge for edge in classes.breaks))
    backdrop = result.backdrop()
    main_shock = {kind: shapes for kind, shapes in backdrop.geology.items() if kind == "main_shock"}
    backdrop = replace(backdrop, small=True, sea_veiled=False, geology=main_shock)
    figure = raster_map(raster.grid, 100 * raster.values[0], in_percent, backdrop)
    caption = tr(
        "Shaking: the chance of intensity {intensity} or more in {days:g} days. At the highest, {chance}.",
        intensity=intensity_words(result.shaking_model.intensity),
        days=result.sequence.days,
        chance=chance_text(result.highest_chance),
    )
    figure.set_dpi(MAP_DPI)
    return _markup.figure(to_png(figure, progress), caption)


def _table(result: AftershockForecast) -> str:
    table, text = result.sequence.table, _markup.text
    windows = range(len(table.window_days))

    def line(name: str, cells: Sequence[str]) -> str:
        return f'<tr><th scope="row">{text(name)}</th>{"".join(f"<td>{cell}</td>" for cell in cells)}</tr>'

    def cell(at: int, column: int) -> str:
        chance = chance_text(table.probability[at, column])
        count = "\u2013".join(dict.fromkeys(_count_range(table, at, column)))
        return f"<b>{text(chance)}</b> <span>({text(count)})</span>"

    lines = [
        line(
            tr("M {mag:g} or more", mag=mag) + "*" * int(table.extrapolated[column]),
            [cell(at, column) for at in windows],
        )
        for column, mag in enumerate(table.magnitudes)
    ]
    if len(result.main_shock):
        chances = [f"<b>{text(chance_text(chance))}</b>" for chance in table.above_main_shock]
        lines.append(line(tr("Main shock's size or more"), chances))
    caption = tr("The chance of at least one earthquake on the map, and in brackets how many (95 % range)")
    head = "".join(f"<th>{text(WINDOW_NAMES[round(days)])}</th>" for days in table.window_days)
    return (
        f"<table><caption>{text(caption)}</caption><thead><tr><th>{text(tr('Magnitude'))}</th>{head}</tr></thead>"
        f"<tbody>{''.join(lines)}</tbody></table>"
    )


def _count_range(table: ForecastTable, at: int, column: int) -> tuple[str, str]:
    """Two digits, rounded outwards."""
    low, high = int(table.low[at, column]), int(table.high[at, column])
    low_step, high_step = (10 ** max(len(str(count)) - 2, 0) for count in (low, high))
    return number(low // low_step * low_step, ","), number(-(-high // high_step) * high_step, ",")


def _small_print(result: AftershockForecast, grave_warnings: int) -> list[str]:
    found = result.sequence
    said = []
    if found.table.extrapolated.any():
        said.append(tr("* Estimated from the events of M {mag:g} or more: a catalogue may list fewer.", mag=found.m0))
    if isinstance(result.vs30, float):
        said.append(tr("The ground has a Vs30 of {vs30:g} m/s everywhere.", vs30=result.vs30))
    said.append(tr("Tsunamis, landslides and liquefaction are not forecast."))
    said.append(tr("Space-time ETAS model, with {count:,} simulated futures.", count=found.futures.count))
    if grave_warnings:
        said.append(tr("{count} warnings can change the results.", count=grave_warnings))
    return [*said, tr("Made with SeismoRisk {version}.", version=__version__), translation_notice()]
