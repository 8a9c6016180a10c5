"""Find the templates that a translation must cover, and the messages that could not be translated.

Usage: messages.py, which lists those messages, and what each translation lacks or no longer needs.
"""

from __future__ import annotations

import ast
import json
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ("plugin", "processing_algorithms", "seismology")
TAKE_TEMPLATES = {"tr", "Message", "InputError", "WriteError"}
"""Their subclasses do too."""
TAKE_MESSAGES = {"warn", "info"}
TAKE_NAMES = {"check_choice": 2, "check_number": 1, "check_positive": 1}
"""The place of the argument that names what is checked, which may be a phrase."""
FIELD = re.compile(r"\{\w+(?::[^{}]*)?\}")


def templates() -> list[str]:
    """Every template with words in it, from the source, the bundled models and the command's help."""
    found = {*_model_texts(), *_help_texts()}
    for _, name, argument in _arguments():
        if isinstance(argument, ast.Constant) and name not in TAKE_MESSAGES:
            is_keyword = name in TAKE_NAMES and " " not in str(argument.value)
            if not is_keyword:
                found.add(str(argument.value))
    return sorted(text for text in found if _has_words(text))


def untranslatable() -> list[str]:
    """Each place where a message is finished text rather than a template with values."""
    found = []
    for path, name, argument in _arguments():
        is_bare_text = name in TAKE_MESSAGES and isinstance(argument, ast.Constant)
        if is_bare_text or _is_assembled(argument):
            found.append(f"{path.relative_to(ROOT)}:{argument.lineno}: {name}({ast.unparse(argument)[:70]})")
    return found


def translations() -> dict[str, dict[str, str]]:
    """By the code of each language, from template to translation."""
    files = sorted((ROOT / "resources" / "translations").glob("*.json"))
    return {path.stem: json.loads(path.read_text(encoding="utf-8")) for path in files}


def report() -> None:
    for place in untranslatable():
        print(f"Not a template: {place}")
    wanted = set(templates())
    for code, known in translations().items():
        for text in sorted(wanted ^ set(known)):
            print(f"{code}.json {'lacks' if text in wanted else 'no longer needs'} {json.dumps(text)}")


def _arguments() -> Iterator[tuple[Path, str, ast.expr]]:
    """The file, the callee's name and the argument, for each call that takes a template or a message."""
    paths = sorted(path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py"))
    nodes = [(path, node) for path in paths for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    takers = _with_subclasses(TAKE_TEMPLATES, [node for _, node in nodes if isinstance(node, ast.ClassDef)])
    places = dict.fromkeys(takers | TAKE_MESSAGES, 0) | TAKE_NAMES
    for path, node in nodes:
        if isinstance(node, ast.Call) and (name := _name(node.func)) in places and len(node.args) > places[name]:
            for argument in _alternatives(node.args[places[name]]):
                yield path, name, argument


def _with_subclasses(names: set[str], classes: list[ast.ClassDef]) -> set[str]:
    children = {each.name for each in classes if names & set(map(_name, each.bases))}
    return names if children <= names else _with_subclasses(names | children, classes)


def _name(node: ast.expr) -> str:
    return node.attr if isinstance(node, ast.Attribute) else getattr(node, "id", "")


def _alternatives(node: ast.expr) -> list[ast.expr]:
    """Both sides of a conditional expression."""
    return _alternatives(node.body) + _alternatives(node.orelse) if isinstance(node, ast.IfExp) else [node]


def _is_assembled(node: ast.expr) -> bool:
    """Whether text is put together at run time, unless that only makes the fields of a template."""
    is_method = isinstance(node, ast.Call) and _name(node.func) in ("format", "join")
    if not (is_method or isinstance(node, (ast.JoinedStr, ast.BinOp))):
        return False
    pieces = [str(part.value) for part in ast.walk(node) if isinstance(part, ast.Constant)]
    only_makes_fields = "{" in pieces and not any(map(_has_words, pieces))
    return not only_makes_fields


def _has_words(text: str) -> bool:
    return any(letter.isalpha() for letter in FIELD.sub("", text))


def _model_texts() -> Iterator[str]:
    """The name and help of each model, the labels of its inputs, steps and outputs, and its choices."""
    places = (
        "*[@name='model_name']",
        "*[@name='help']/*[@name='ALG_DESC']",
        "*[@name='parameterDefinitions']/*/*[@name='description']",
        "*[@name='parameterDefinitions']/*/*[@name='options']/*",
        "*[@name='children']/*/*[@name='component_description']",
    )
    for path in (ROOT / "resources" / "models").glob("*.model3"):
        model = ElementTree.parse(path)
        yield from (option.attrib["value"] for place in places for option in model.iterfind(place))


def _help_texts() -> Iterator[str]:
    """The descriptions, headings and helps of the command and its subcommands."""
    if not (ROOT / "seismology" / "cli").is_dir():
        return
    parsers = [import_module("..seismology.cli.grammar", __package__).parser()]
    for parser in parsers:
        texts = [parser.description, parser.epilog, *(group.title for group in parser._action_groups)]
        for action in parser._actions:
            texts.append(action.help)
            parsers.extend(action.choices.values() if isinstance(action.choices, dict) else ())
        yield from map(str, filter(None, texts))
