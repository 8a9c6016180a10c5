"""Messages as templates, the default progress, and the checks on arguments."""

import json
import logging
import pickle
import re

import pytest

from seismorisk import seismology as sr
from seismorisk.scripts.messages import templates
from seismorisk.seismology.core.checks import check_choice, check_degrees, check_number, check_positive
from seismorisk.seismology.core.errors import blaming
from seismorisk.seismology.core.messages import Assumption, Message, as_flag, as_parameter, joined, shown
from seismorisk.seismology.core.plurals import word_forms
from seismorisk.seismology.core.progress import SILENT, Log
from seismorisk.seismology.core.resources import RESOURCES


def test_each_way_in_names_a_parameter_its_own_way():
    message = Message("{count:,} are too deep. Raise {MAX_DEPTH:max_depth_km} or {MIN_MAG}.", count=1234)
    assert message == "1,234 are too deep. Raise max_depth_km or min_mag."
    assert shown(message, as_parameter) == "1,234 are too deep. Raise MAX_DEPTH or MIN_MAG."
    assert shown(message, as_flag) == "1,234 are too deep. Raise --max-depth or --min-mag."


def test_a_users_text_is_never_a_template():
    with pytest.raises(sr.InputError) as caught, blaming('Layer "{MIN_MAG} {x}"'):
        raise sr.InputError("{cells}: set {MC}.", cells=joined(["{0}", Message("{MC}")]))
    error = pickle.loads(pickle.dumps(caught.value))
    assert shown(error.message, as_flag) == 'Layer "{MIN_MAG} {x}": {0}, --mc: set --mc.'


def test_by_default_notes_are_logged_and_warnings_point_at_the_caller(caplog):
    with caplog.at_level(logging.INFO, "seismology"), pytest.warns(sr.SeismologyWarning, match="100 %") as caught:
        sr.Progress().info("50 % done")
        sr.Progress().warn("100 % wrong")
    assert caplog.messages == ["50 % done"]
    assert caught[0].filename == __file__


def test_a_log_keeps_each_message_once():
    log = Log()
    progress = log.recording(SILENT)
    for message in ("note", "note", Assumption("dip {dip}", dip=60)):
        progress.info(message)
    progress.quiet().warn("unheard")
    assert log == Log(notes=["note"], assumptions=["dip 60"])


@pytest.mark.parametrize("given", ["b stability", "B_STABILITY", "b-Stability", 3, sr.McMethod.B_STABILITY])
def test_a_choice_is_a_member_a_name_or_a_number(given):
    assert check_choice(given, sr.McMethod, "{METHOD}") is sr.McMethod.B_STABILITY


@pytest.mark.parametrize("given", ["banana", 17, True, None, 1.5, sr.Regime.SLAB])
def test_any_other_choice_is_refused(given):
    with pytest.raises(sr.InputError, match="method is .*Choose among automatic, fixed"):
        check_choice(given, sr.McMethod, "{METHOD}")


@pytest.mark.parametrize(
    ("check", "remedy"),
    [
        (lambda: check_number("5", "{MC}"), "Give a number."),
        (lambda: check_number(float("nan"), "{MC}"), "Give a number."),
        (lambda: check_number(1.5, "{SEED}", whole=True), "whole"),
        (lambda: check_number(-1, "{SEED}", 0), "0 or more"),
        (lambda: check_number(11, "{MC}", -2, 9), "from -2 to 9"),
        (lambda: check_positive(0, "{YEARS}"), "above zero"),
        (lambda: check_degrees([100, -6.2], [0, 106.8]), "Row 2 .* swapped"),
    ],
)
def test_a_bad_number_names_the_remedy(check, remedy):
    with pytest.raises(sr.InputError, match=remedy):
        check()


def test_a_count_of_one_takes_the_singular():
    said = [Message("{count:,} events lie in no zone.", count=count) for count in (1, 2, 11)]
    assert said == ["1 event lies in no zone.", "2 events lie in no zone.", "11 events lie in no zone."]


def test_each_singular_belongs_to_a_template_in_use_and_has_its_fields():
    singulars = json.loads((RESOURCES / "vocabulary" / "singulars.json").read_text(encoding="utf-8"))
    in_use = json.loads((RESOURCES / "translations" / "id.json").read_text(encoding="utf-8"))
    assert set(singulars) <= set(in_use)
    for plural, singular in singulars.items():
        assert re.findall("{.*?}", plural) == re.findall("{.*?}", singular)


@pytest.mark.parametrize(
    ("template", "said"),
    [
        ("A copy {n:.0f} days old is used.", "A copy 1 day old is used."),
        ("{n:,} main shocks have no depth, and are left out.", "1 main shock has no depth, and is left out."),
        ("There are {n:,} sites.", "There is 1 site."),
        ("{n:,} people live there.", "1 person lives there."),
        ("{n:,} of {total} events are deep.", "1 of 9 events is deep."),
        ("{total} zones hold {n} events.", "9 zones hold 1 event."),
        ("Over {n:.1f} years", "Over 1.0 years"),
        ("Row {n} lacks values.", "Row 1 lacks values."),
        ("From 0 to {n} seconds", "From 0 to 1 seconds"),
    ],
)
def test_any_field_that_shows_as_one_takes_the_singular(template, said):
    assert Message(template, n=1, total=9) == said


def test_every_counted_noun_has_a_singular():
    counted = re.compile(r"\{(?:count|\w+:,(?:\.0f)?)\} ([a-z-]+[^s\W]s)\b")
    nouns = {noun for template in templates() for noun in counted.findall(template)}
    assert nouns - {"has", "was"} <= set(word_forms()["nouns"]), "Add them to resources/vocabulary/plurals.json."
