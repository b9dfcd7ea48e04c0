"""The one place where bytes become text."""

from __future__ import annotations

import codecs
import re
import unicodedata
from contextlib import suppress

from cgcolor.data.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]{1,30})""")
_CONTROL = re.compile("[\x00-\x06\x0e-\x19\x1c-\x1f]")
_SAMPLE = 1 << 16

# Latin code pages differ in a few letters, so a short file is placed by the alphabet that it fits.
_WESTERN = "cp1252"
_ALPHABETS = (
    (
        _WESTERN,
        "áéíóúüñ¿¡ àâæçéèêëîïôœùûüÿäö äöüßé áàâãçéêíóôõú àèéìòù åäöæøéü àçèéíïòóúü",
    ),
    ("cp1250", "ąćęłńóśźż áčďéěíňóřšťúůýžäĺľôŕ áéíóöőúüű ăâîşţ čćđšž"),
    ("cp1254", "çğıİöşüâî"),
    ("cp1257", "ąčęėįšųūž āčēģīķļņšūž äöõüšž"),
)
_PUNCTUATION = set("\u00a0–—‘’“”„«»…•·°ºª€£§©®™×")
_OTHER_PAGES = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949")


def decode(data: bytes, name: str) -> tuple[str, str | None]:
    """Text in which every line ends in a line feed, and a warning if its encoding is a guess."""
    warning = None
    if encoding := wide_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            raise InputError(name, f"its {encoding.upper()} text is damaged or cut off") from None
        _refuse_binary(text[:4096], name)
    else:
        _refuse_binary(data[:4096].decode("latin-1"), name)
        text, warning = _decode_narrow(data.removeprefix(codecs.BOM_UTF8))
    text = tidy(text)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\0", " ").rstrip("\x1a")  # padding, and the end-of-file mark of DOS
    return text if text.endswith("\n") else text + "\n", warning


def tidy(text: str) -> str:
    """One spelling for what looks the same: composed accents, plain spaces, nothing unseen."""
    if text.isascii():
        return text
    visible = text.replace("\ufeff", "").replace("\u200b", "").replace("\u00a0", " ")
    return unicodedata.normalize("NFC", visible)


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by a byte-order mark or by the zeros beside ASCII characters."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:1024:2], data[1:1024:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > max(len(high) / 8, 1, 8 * low.count(0)):
            return encoding
    return None


def _refuse_binary(head: str, name: str) -> None:
    if len(_CONTROL.findall(head.rstrip("\0"))) > max(3, len(head) / 20):
        raise InputError(name, "it is binary data in no format that cgcolor reads")


def _decode_narrow(data: bytes) -> tuple[str, str | None]:
    with suppress(UnicodeError):
        return data.decode(), None
    if declared := _DECLARED.match(data):
        with suppress(LookupError, ValueError):
            text = data.decode(declared[1].decode())
            if "<?xml" in text[:200]:
                return text, None
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = data[start : start + _SAMPLE]
    if _is_mostly_utf8(sample):
        text = data.decode(errors="surrogateescape")
        text = re.sub("[\udc80-\udcff]+", _stray_bytes, text)
        return text, _guessed("UTF-8 with stray bytes of cp1252")
    page = _latin_page(sample)
    if page == _WESTERN:
        return _decode_page(data, page), None
    page = page or _other_page(sample)
    return _decode_page(data, page), _guessed(f"the code page {page}")


def _is_mostly_utf8(sample: bytes) -> bool:
    """Text in a code page is valid UTF-8 only by chance, and hardly for a whole word."""
    words = [word for word in re.findall(rb"[A-Za-z\x80-\xff]+", sample) if not word.isascii()]
    valid = sum("\ufffd" not in word.decode(errors="replace") for word in words)
    return 3 * valid >= len(words)


def _stray_bytes(match: re.Match[str]) -> str:
    return _decode_page(match[0].encode(errors="surrogateescape"), _WESTERN)


def _decode_page(data: bytes, page: str) -> str:
    return data.decode(page, "backslashreplace")  # labels that differ in a bad byte stay apart


def _latin_page(sample: bytes) -> str | None:
    if re.search(
        rb"[\x80-\xff]{5}|(?<![A-Za-z\x80-\xff])[\xc0-\xff]{3,}(?![A-Za-z\x80-\xff])", sample
    ):
        return None  # whole words without an ASCII letter
    for page, alphabets in _ALPHABETS:
        used = {c for c in sample.decode(page, "replace") if not c.isascii()} - _PUNCTUATION
        if any(used <= set(letters + letters.upper()) for letters in alphabets.split()):
            return page
    return None


def _other_page(sample: bytes) -> str:
    from charset_normalizer import from_bytes

    words = re.findall(rb"[\x80-\xff][\x40-\xff]*", sample.rpartition(b"\n")[0] or sample)
    if sum(len(re.findall(rb"[\x80-\xff]{2}", word)) for word in words) < len(words):
        return _WESTERN  # single accents among ASCII letters, from more than one language
    best = from_bytes(b" ".join(words), cp_isolation=[*_OTHER_PAGES, "cp950"]).best()
    return best.encoding if best else _WESTERN


def _guessed(encoding: str) -> str:
    return f"the encoding is a guess, {encoding}; if labels look wrong, save the file as UTF-8"
