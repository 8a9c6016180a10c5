"""Choosing a language, finding the templates in the source, and that each is translated."""

import pytest

from seismorisk import seismology as sr
from seismorisk.scripts import messages
from seismorisk.scripts.messages import FIELD, templates, translations, untranslatable
from seismorisk.seismology.core.messages import Message, joined, language, shown


@pytest.fixture
def indonesian():
    sr.set_language("id")
    yield
    sr.set_language("en")


def test_messages_within_a_message_are_translated_but_not_a_users_text(indonesian):
    message = Message("under {value}", value=joined([Message("Volcanoes"), "Volcanoes"]))
    assert message == "under Volcanoes, Volcanoes"
    assert shown(message) == "di bawah Gunung api, Volcanoes"


@pytest.mark.parametrize("code", ["fr", "../id", "", None, ["id"]])
def test_an_unknown_language_is_refused(code):
    with pytest.raises(sr.InputError, match="code is .*Choose among en, id"):
        sr.set_language(code)
    assert language() == "en"


def test_templates_are_collected_and_finished_text_is_reported(tmp_path, monkeypatch):
    source = """\
raise InputError(f"Row {row} is bad.")
progress.warn("Take care.")
progress.info(start + " and more")
tr("{} events".format(count))
Message(", ".join(words))
raise Worse("Far {over:g}." if big else "Near.", over=1)
progress.warn(Assumption("Dip " "{dip}.", dip=60))
check_number(value, "The depth of {LAYER}")
check_number(value, "depth_km"), Message("{a}: {MIN_MAG}"), Message(f"{{{name}}}"), progress.info(message)
class Worse(Bad): ...
class Bad(errors.InputError): ...
class Assumption(Message): ...
"""
    (tmp_path / "plugin").mkdir()
    (tmp_path / "plugin" / "example.py").write_text(source, encoding="utf-8")
    monkeypatch.setattr(messages, "ROOT", tmp_path)
    assert templates() == ["Dip {dip}.", "Far {over:g}.", "Near.", "The depth of {LAYER}"]
    assert sorted(int(place.split(":")[1]) for place in untranslatable()) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("code", translations())
def test_a_translation_is_whole_and_current_and_keeps_every_field(code):
    known = translations()[code]
    assert sorted(known) == templates(), "scripts/messages.py lists what differs."
    for english, translated in known.items():
        assert translated.strip(), english
        assert set(FIELD.findall(translated)) == set(FIELD.findall(english)), english


def test_every_message_is_a_template():
    assert untranslatable() == []
