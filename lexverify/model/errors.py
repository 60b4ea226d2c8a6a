"""The three ways in which a call can fail, and help with wording them."""

from collections.abc import Iterable


class InputError(ValueError):
    """The input is wrong or ambiguous. The message names the place and the cause."""


class Undecided(Exception):
    """No answer was reached. This says nothing about what the answer is."""


class InternalError(RuntimeError):
    """Two independent parts of lexverify disagree, so the answer is withheld."""


def quoted(text: str) -> str:
    """A user's text, made safe and short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(names: Iterable[str], most: int = 5) -> str:
    """The first few of a user's names, for a message."""
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + rest


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def suggestion(name: str, known: Iterable[str]) -> str:
    """' Did you mean ...?' if something known is close to the name, else ''."""
    from difflib import get_close_matches

    folded = {candidate.casefold(): candidate for candidate in known}
    close = get_close_matches(name.casefold()[:100], folded, n=1, cutoff=0.5)
    return f" Did you mean {quoted(folded[close[0]])}?" if close else ""


def choose(kind: str, name: str, known: Iterable[str]) -> str:
    """The known name that equals `name` in any letter case."""
    known = list(known)
    for candidate in known:
        if candidate.casefold() == str(name).casefold():
            return candidate
    choices = f" Choose from {', '.join(known)}." if len(known) <= 20 else ""
    raise InputError(f"unknown {kind} {quoted(str(name))}.{suggestion(str(name), known)}{choices}")


def at_least(kind: str, value: int, least: int) -> int:
    if not isinstance(value, int) or value < least:
        raise InputError(f"{kind} must be a whole number of at least {least}, not {value!r}")
    return value
