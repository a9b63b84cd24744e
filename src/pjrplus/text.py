"""Users' text, made comparable."""

import re
import unicodedata

INVISIBLE = re.compile("[\u200b\u2060\ufeff]")
OTHER_SPACES = re.compile("[\xa0\u1680\u2000-\u200a\u202f\u205f\u3000]+")


def one_space(text: str) -> str:
    """Compose the accents, and make each kind of space the plain one."""
    if text.isascii():
        return text
    return OTHER_SPACES.sub(" ", INVISIBLE.sub("", unicodedata.normalize("NFC", text)))


def folded(name: str) -> str:
    return " ".join(one_space(name).casefold().split())
