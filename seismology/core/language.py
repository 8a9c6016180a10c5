"""The user's choice of language."""

from __future__ import annotations

from .errors import InputError
from .messages import languages, use_language


def set_language(code: str) -> None:
    """Choose the language of notes, warnings, figures and reports from now on, in every thread.

    The names of fields and the text of exceptions stay in English. The Indonesian is machine-made.

    Parameters
    ----------
    code : str
        "en" for English, which is the default, or "id" for Indonesian.

    Examples
    --------
    >>> sr.set_language("en")
    """
    if not (isinstance(code, str) and code in languages()):
        raise InputError(
            "{LANGUAGE:code} is {value}. Choose among {known}.", value=repr(code), known=", ".join(languages())
        )
    use_language(code)
