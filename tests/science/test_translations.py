"""Choosing a language, finding the templates in the source, and that each is translated."""

import pickle
import re

import numpy as np
import pytest

from seismorisk import seismology as sr
from seismorisk.scripts import messages
from seismorisk.scripts.messages import FIELD, templates, translations, untranslatable
from seismorisk.seismology.cli.main import main
from seismorisk.seismology.core.messages import Message, in_english, joined, language, number, shown
from seismorisk.seismology.figures.legends import round_number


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
    assert sorted(known) == templates(), "make generated lists what differs."
    for english, translated in known.items():
        assert translated.strip(), english
        assert set(FIELD.findall(translated)) == set(FIELD.findall(english)), english


def test_every_message_is_a_template():
    assert untranslatable() == []


def test_numbers_take_the_marks_of_the_language_but_exceptions_stay_english(indonesian):
    values = {"count": np.int64(1880), "pga": np.float32(0.25), "year": 2018, "people": round_number(1234567.0)}
    message = Message("{count:,} {pga:.2f} {year} {people} {typed}", typed="0.1,0.2", **values)
    assert shown(message) == "1.880 0,25 2018 1.234.567 0.1,0.2"
    assert message == in_english(pickle.loads(pickle.dumps(message))) == "1,880 0.25 2018 1\u202f234\u202f567 0.1,0.2"
    assert f"{number(1880.5, ',.1f')} {round_number(0.25)}" == "1.880,5 0,25"


def test_a_list_with_decimal_commas_is_parted_by_semicolons(indonesian):
    assert shown(joined([number(0.5), 1, 2])) == "0,5; 1; 2"
    assert shown(joined([475, 2475])) == "475, 2475"
    assert joined([number(0.5), 1, 2]) == "0.5, 1, 2"


def test_the_commands_help_and_mistakes_are_translated(indonesian, capsys):
    for words in (["--language=id", "-h"], ["maps", "-h", "--language", "id"], ["maps", "--mc=x", "--language", "id"]):
        with pytest.raises(SystemExit):
            main(words)
    printed, complaint = (" ".join(text.split()) for text in capsys.readouterr())
    assert all(words in printed for words in ("pemakaian: seismorisk", "Kode keluar", "opsi:", "magnitudo kelengkapan"))
    assert not re.search(r"\b(the|of|and|default)\b", printed)
    assert "kesalahan: argumen --mc: bukan angka dengan titik desimal: 'x'" in complaint


def test_the_indonesian_keeps_to_its_glossary_and_its_decimal_comma():
    page = (messages.ROOT / "docs" / "translation.md").read_text(encoding="utf-8").split("## Indonesian terms")[1]
    refused = ", ".join(re.findall(r"\| ([a-z][a-z, ]*) \|$", page, flags=re.MULTILINE)).split(", ")
    assert "kematian" in refused
    wrong = re.compile(rf"(?<![-\w])(?:{'|'.join(refused)})\b|\d\.\d\d?\b|\b0\.\d|\d\s000|[a-z]\(s\)", re.IGNORECASE)
    typed = re.compile(r"(?:misalnya|bawaan:|Isi dengan|F;) (?:\w+=|[-\d., ])+|SA\(.*?\)")
    version = re.compile(r"(?:IDN v|rilis |OpenQuake |ShakeMap |NRML |QGIS )[\d.]+")
    texts = translations()["id"].values()
    assert [text for text in texts if wrong.search(version.sub("", typed.sub("", FIELD.sub("", text))))] == []
