"""From a text file's bytes to its characters."""

import codecs
import re
import unicodedata

from fishtally_server.tables.problems import bad_file, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1257", "mac_roman", "cp850")
_PUNCTUATION = "‘’“”–—…°\xa0"
_NOT_TEXT = "holds a NUL character, so it is damaged or is not a table. Save it as CSV or .xlsx."
_WORD_CHARACTER = rb"[^\x00-\x20,;\"|]"


def decode(file: str, content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a warning if its code page had to be assumed."""
    warnings = []
    chosen = _unicode_form(content) or encoding
    if chosen is None:
        chosen = "cp1252"
        warnings.append(_assume_western(file, content))
    try:
        text = content.decode(chosen)
    except LookupError:
        raise bad_file(file, f"--encoding {chosen} is not known. Try cp1252.") from None
    except UnicodeError as error:
        row = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise bad_file(file, f"is not valid {chosen} text. Save it as CSV UTF-8.", row) from None
    # DOS programs end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise bad_file(file, _NOT_TEXT, text.count("\n", 0, text.index("\0")) + 1)
    return unicodedata.normalize("NFC", text), warnings


def _unicode_form(content: bytes) -> str | None:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _assume_western(file: str, content: bytes) -> str:
    """No file says which code page it is in, so even the usual one is never assumed silently."""
    words = [
        word for word in set(re.findall(_WORD_CHARACTER + b"+", content)) if not word.isascii()
    ]
    words.sort()
    doubtful = next((word for word in words if not _reads_as_western(word)), None)
    if doubtful is None:
        return (
            f"{file} is not in Unicode, and was read as Windows-1252, which gives "
            f"{quoted(words[0].decode('cp1252'))}. If that is wrong, use --encoding."
        )
    if b"\0" in content:
        raise bad_file(file, _NOT_TEXT)
    if "\ufffd" not in doubtful.decode(errors="replace"):
        row = content.decode(errors="replace").partition("\ufffd")[0].count("\n") + 1
        raise bad_file(file, "holds a character that is not UTF-8, as the rest is. Retype it.", row)
    readings = {doubtful.decode(page, "replace"): page for page in reversed(_CODE_PAGES)}
    offers = ", ".join(
        f"{page} gives {quoted(word)}"
        for word, page in reversed(readings.items())
        if "\ufffd" not in word
    )
    raise bad_file(
        file,
        f"the code page is unclear: {offers}. Name it with --encoding, or save as CSV UTF-8.",
        content.count(b"\n", 0, content.find(doubtful)) + 1,
    )


def _reads_as_western(encoded: bytes) -> bool:
    word = encoded.decode("cp1252", "replace")
    if "\ufffd" in word or re.search(
        r"ƒ|[^\x00-\x7f]{4}|[À-ÿ]{3}|[a-z][À-ÞŠŽŒŸ]|[ÂÃ][^\x00-\x7f]", word
    ):
        return False
    inner = re.findall(r"(?<=[^\W\d])[^\x00-\x7f](?=[^\W\d]|')", word)
    return all(letter.isalpha() or letter in _PUNCTUATION for letter in inner)
