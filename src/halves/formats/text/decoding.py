"""From bytes as people save them to UTF-8 with plain line ends and spaces."""

import codecs
import re
import unicodedata

from halves.model.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTAINERS = {
    b"PK\3\4": "an archive within archives; unpack it",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save it as .xlsx or CSV",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; unpack it first",
}
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "cp949", "cp950", "gbk"]
_TEXT_BYTES = bytes([9, 10, 13, 27, *range(32, 256)])  # the escape stays, as part of a label
_ODD_SPACES = dict.fromkeys("\xa0\u2007\u2009\u202f\u3000", " ") | dict.fromkeys("\ufeff\u200b", "") | {"\u2028": "\n"}
_SAMPLE = 2**16


def cleaned(data: bytes, name: str) -> tuple[bytes, str | None]:
    """The text, and its code page if that had to be guessed."""
    for start, what in _CONTAINERS.items():
        if data.startswith(start):
            raise InputError(f"{name}: this is {what}")
    if data[257:262] == b"ustar" and b"\0" in data[:257]:
        raise InputError(f"{name}: this is a tar archive; unpack it, and give the file that is in it")
    guess = None
    if wide := _wide_encoding(data):
        data = _plain(_strictly(data, wide, name))
    elif not data.isascii():
        _refuse_binary(data[:_SAMPLE].replace(b"\x1a", b"").replace(b"\f", b""), name)
        text, guess = _decoded(data)
        data = _plain(text)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removesuffix(b"\x1a").replace(b"\f", b" ")  # the end mark of DOS, and page breaks
    _refuse_binary(data, name)
    return data, guess


def plain_label(label: str) -> str:
    """A label that was written with escapes, as it would be if it had been written out."""
    return label.strip() if label.isascii() else _plain(label).decode().strip()


def _plain(text: str) -> bytes:
    for odd, usual in _ODD_SPACES.items():
        text = text.replace(odd, usual)
    return unicodedata.normalize("NFC", text).encode(errors="backslashreplace")


def _refuse_binary(data: bytes, name: str) -> None:
    for start in range(0, len(data), _SAMPLE):
        if odd := data[start : start + _SAMPLE].translate(None, _TEXT_BYTES):
            line = data.count(b"\n", 0, data.index(odd[0])) + 1
            raise InputError(f"{name}, line {line}: the byte {odd[0]:#04x} is not text; is this a binary file?")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:512:2], data[1:512:2]
    for high, low, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if 2 * high.count(0) > len(high) > 1 and 8 * low.count(0) < len(low):
            return encoding
    return None


def _strictly(data: bytes, encoding: str, name: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"{name}, line {line}: this is not {encoding} text; it is binary or cut off") from None


def _decoded(data: bytes) -> tuple[str, str | None]:
    try:
        return data.decode(), None
    except UnicodeDecodeError:
        pass
    if declared := re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]{1,40})", data):
        try:
            return data.decode(declared[1].decode()), None
        except (LookupError, ValueError):
            pass
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE]
    if not _is_western(sample):
        from charset_normalizer import from_bytes

        for match in from_bytes(sample.rpartition(b"\n")[0] or sample, cp_isolation=_CODE_PAGES):
            try:
                return data.decode(match.encoding), match.encoding
            except UnicodeDecodeError:
                continue
    # Byte by byte, so that a name is the same in the UTF-8 lines and the cp1252 lines of a file that mixes them.
    return re.sub("[\udc80-\udcff]", _western_letter, data.decode(errors="surrogateescape")), "cp1252"


def _is_western(sample: bytes) -> bool:
    """Whether the bytes that are not UTF-8 stand mostly alone, as accents do, rather than making up whole words."""
    runs = re.findall("[\udc80-\udcff]+", sample.decode(errors="surrogateescape"))
    return 3 * len(runs) >= 2 * sum(map(len, runs))


def _western_letter(stray: re.Match[str]) -> str:
    byte = ord(stray[0]) - 0xDC00
    return bytes([byte]).decode("cp1252", "ignore") or chr(byte)
