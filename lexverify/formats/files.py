"""Bytes in and out: bounded reads, one decoder, and writes that are whole or absent."""

import codecs
import os
import re
import shutil
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from lexverify.model import InputError
from lexverify.model.errors import quoted
from lexverify.model.limits import MAX_FILE_BYTES

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Puts the place in front of any complaint about the input."""
    try:
        yield
    except InputError as error:
        joint = ", " if re.match(r"(line|row|cell) ", str(error)) else ": "
        raise InputError(f"{place}{joint}{error}") from None


def read_bytes(path: PathLike) -> bytes:
    """The file's content, or standard input's for `-`."""
    try:
        if path == "-":
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read it ({error.strerror})") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is over the limit of {MAX_FILE_BYTES // 2**20} MiB")
    return data


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text from bytes. Unicode is recognised; a legacy code page is never guessed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if encoding is None and len(data) % 2 == 0 and b"\0" in data[:200]:
        even, odd = data[:200:2].count(0), data[1:200:2].count(0)
        if max(even, odd) > len(data[:200]) // 4:
            encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return tidy(data.decode(encoding or "utf-8"))
    except UnicodeDecodeError as error:
        line = len((data[: error.start] + b".").splitlines())
        raise InputError(
            f"line {line}: byte 0x{data[error.start]:02x} is not {encoding or 'UTF-8'} text. "
            "Name the file's code page with --encoding: cp1252 for Western Windows, "
            "mac-roman, cp1250, cp1251, shift-jis, ..."
        ) from None
    except (LookupError, UnicodeError):
        raise InputError(f"unknown encoding {quoted(str(encoding))}") from None


def tidy(text: str) -> str:
    """One kind of line end, one spelling of each accent, and no invisible marks."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x1a")
    return unicodedata.normalize("NFC", text)


def printable(text: str) -> str:
    """Text on one line, with nothing in it that a terminal would obey."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def require_writable(path: PathLike) -> None:
    """Fails before a long run, rather than after it."""
    target = Path(path)
    if os.path.isdir(target):
        raise InputError(f"cannot write {target}: it is a folder")
    if not os.path.isdir(target.parent):
        raise InputError(f"cannot write {target}: there is no folder {target.parent}")
    if not os.access(target if os.path.exists(target) else target.parent, os.W_OK):
        raise InputError(f"cannot write {target}: permission denied")


@contextmanager
def _draft_of(target: Path) -> Iterator[Path]:
    """A path beside the target, which takes the target's place if all goes well."""
    final = target.resolve()
    draft = final.with_name(f".{final.name[:100]}.{os.getpid()}.part")
    try:
        yield draft
        if final.is_dir():  # it may be someone's working folder, so it is filled, not replaced
            require_new_folder(target)
            for entry in draft.iterdir():
                shutil.move(entry, final)
        else:
            if final.exists():
                shutil.copymode(final, draft)
            draft.replace(final)
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror}") from None
    finally:
        if os.path.isdir(draft):
            shutil.rmtree(draft)
        elif os.path.exists(draft):
            draft.unlink()


def write_file(path: PathLike, content: bytes | str | Iterable[str]) -> None:
    """Writes the whole file, or leaves what was there."""
    require_writable(path)
    pieces = [content] if isinstance(content, bytes | str) else content
    chunks = (piece.encode() if isinstance(piece, str) else piece for piece in pieces)
    target = Path(path)
    if os.path.exists(target) and not target.is_file():  # a pipe or a device cannot be replaced
        with target.open("wb") as stream:
            stream.writelines(chunks)
        return
    with _draft_of(target) as draft, draft.open("wb") as file:
        file.writelines(chunks)
        file.flush()
        os.fsync(file.fileno())


def require_new_folder(path: PathLike) -> None:
    target = Path(path)
    if os.path.exists(target) and (not target.is_dir() or any(target.iterdir())):
        raise InputError(f"{target} already exists; remove it or choose another folder")


@contextmanager
def new_folder(path: PathLike) -> Iterator[Path]:
    """A folder to fill, which appears under its name only once it is complete."""
    require_new_folder(path)
    with _draft_of(Path(path)) as draft:
        draft.mkdir(parents=True)
        yield draft
