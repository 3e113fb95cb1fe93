"""Zip archives and the XML in them, opened within the limits."""

import io
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from blendcore.files.formats.limits import (
    MEGABYTE,
    MOST_ARCHIVE_MEMBERS,
    MOST_UNPACKED_BYTES,
    MOST_XML_TAGS,
    refusal,
)

ENCRYPTED = "it is protected by a password. Save a copy without the password, and use that."
DAMAGED = "it is damaged or cut short. Save or download it again."

Attributes = dict[str, str]


class Enough(Exception):
    """Raised by a handler of `Archive.walk` that has seen all it needs."""


class Archive:
    def __init__(self, content: bytes, filename: str) -> None:
        self.filename, self._tags, self._unpacked = filename, 0, 0
        if content.count(b"PK\x01\x02") > MOST_ARCHIVE_MEMBERS:
            what = f"it holds more than the limit of {MOST_ARCHIVE_MEMBERS:,} files."
            raise refusal(filename, f"{what} Pack only the plan's tables.")
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        members = [member for member in self._zip.infolist() if not member.is_dir()]
        self._members = {member.filename.replace("\\", "/"): member for member in members}
        self._check_size(sum(member.file_size for member in members))
        if any(member.flag_bits & 1 for member in members):
            raise refusal(filename, ENCRYPTED)
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            what = "it is packed in an unusual way. Pack it again as an ordinary zip (Deflate)."
            raise refusal(filename, what)

    def _check_size(self, size: int) -> None:
        if size > MOST_UNPACKED_BYTES:
            what = f"unpacked, it is larger than the limit of {MOST_UNPACKED_BYTES // MEGABYTE} MB."
            raise refusal(self.filename, f"{what} Remove what the plan does not need.")

    @property
    def names(self) -> list[str]:
        return list(self._members)

    def read(self, name: str) -> bytes:
        """No more than the size that the archive declares, whatever the member unpacks to."""
        member = self._members[name]
        self._unpacked += member.file_size
        self._check_size(self._unpacked)
        with self._zip.open(member) as stream:
            return stream.read(member.file_size)

    def walk(
        self,
        xml: bytes,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
        whole: bool = True,
    ) -> None:
        """Stream through XML. Tags come without their prefix; attributes keep theirs.

        Unless `whole`, only the first quarter of a megabyte is looked at.
        """
        xml = xml if whole else xml[: MEGABYTE // 4]
        self._tags += xml.count(b"<")
        if self._tags > MOST_XML_TAGS:
            what = f"it has more than the limit of {MOST_XML_TAGS:,} XML tags."
            raise refusal(self.filename, f"{what} Delete the unused rows that are formatted.")
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._refuse  # entities could expand without end
        parser.StartElementHandler = lambda tag, attrs: start(tag.rpartition(":")[2], attrs)
        if end:
            parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
        parser.CharacterDataHandler = text
        try:
            for offset in range(0, len(xml), MEGABYTE):
                chunk = xml[offset : offset + MEGABYTE]
                if len(chunk) == MEGABYTE and b"<" not in chunk:  # no real tag or text is so long
                    self._refuse()
                parser.Parse(chunk, False)
            if whole:
                parser.Parse(b"", True)
        except Enough:
            return

    def _refuse(self, *_: object) -> None:
        what = "it holds XML that no spreadsheet writes. Save it again from Excel or LibreOffice."
        raise refusal(self.filename, what)
