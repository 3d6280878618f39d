"""Values that say yes or no by themselves."""

from prepost_core.reading.language.spelling import loose

_YES = "yes y 1 true present positive pos + ja j oui sí si sim sì tak evet да 是"
_NO = "no n 0 false absent negative neg - none nil nein non nee nej nei não nao nie hayır нет 否"
_SAYS_YES = {loose(word): says for words, says in ((_YES, True), (_NO, False)) for word in words.split()}


def says_yes(value: str) -> bool | None:
    """None for a value that says neither, such as "Controlled"."""
    return _SAYS_YES.get(loose(value))


def are_opposites(first: str, second: str) -> bool:
    return {says_yes(first), says_yes(second)} == {True, False}
