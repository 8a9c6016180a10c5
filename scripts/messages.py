"""The texts that a translation must cover, found in the source.

"texts" are what `tr` is given, and the labels of the models. "messages" are the sentences and phrases of the log and
of errors, with a numbered field for each value that goes into them.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parent.parent
FOLDERS = ("plugin", "processing_algorithms", "seismology")
NO_MESSAGES = {
    "headings.py",
    "geopackage.py",
    "provider.py",
    "layout.py",
    "api.py",
    "frames.py",
    "page.py",
    "hazard_parameters.py",
}
# Sentences that are put together from phrases at run time, and a phrase too short for _PHRASE.
ASSEMBLED = ('Layer "{0}" ({1}): {2} ({3} of {4} features).', '{0} from "{1}".', '{0} from "{1}"; {2}.', "b is {0}")
_PHRASE = re.compile(r"[A-Za-z]{2,}[,:]? [a-z]{2,}|^[A-Z][a-z]+ \"?\{|\} [a-z]{3,}|^[a-z]{2,} \{")


def to_translate() -> dict[str, list[str]]:
    texts, messages = set(), set[str](ASSEMBLED)
    for path in sorted(path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        given = (node.args[0] for node in ast.walk(tree) if isinstance(node, ast.Call) and _calls(node, "tr"))
        texts |= {node.value for node in given if isinstance(node, ast.Constant) and isinstance(node.value, str)}
        messages |= set() if path.name in NO_MESSAGES else set(_messages(tree))
    models = ast.parse((ROOT / "scripts" / "make_models.py").read_text(encoding="utf-8"))
    texts |= {text for text in _messages(models) if not text.startswith(("Study ", "From "))}
    return {"texts": sorted(texts), "messages": sorted(messages)}


def _calls(node: ast.AST, *names: str) -> bool:
    return isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", "")) in names


def _messages(node: ast.AST) -> Iterator[str]:
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    is_keywords = isinstance(node, ast.Assign) and re.match(
        r"(title, topic, )?keywords|\(title, topic, keywords|_MONTH_NAMES", ast.unparse(node.targets[0])
    )
    is_word_list = isinstance(node, ast.Attribute) and node.attr == "split"
    if (
        is_docstring
        or is_keywords
        or is_word_list
        or _calls(node, "tr", "compile", "search", "match", "fullmatch", "sub", "cached")
    ):
        return
    if isinstance(node, (ast.JoinedStr, ast.Constant)):
        parts, fields = node.values if isinstance(node, ast.JoinedStr) else [node], iter(range(99))
        text = "".join(str(part.value) if isinstance(part, ast.Constant) else f"{{{next(fields)}}}" for part in parts)
        if _PHRASE.search(text) and not re.search(r"[|\\*]|^b'", text):
            yield text.replace("{:g}", "{0}").replace("{}", "{0}")
        children = [part for part in parts if isinstance(part, ast.FormattedValue)]
    else:
        children = list(ast.iter_child_nodes(node))  # type: ignore[arg-type]
    for child in children:
        yield from _messages(child)
