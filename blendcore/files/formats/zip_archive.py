"""Zip archives and the XML in them, opened within the limits."""

import io
import re
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from blendcore.files.formats.limits import (
    ENCRYPTED,
    MEGABYTE,
    MOST_ARCHIVE_MEMBERS,
    MOST_SKIPPED_BYTES,
    MOST_UNPACKED_BYTES,
    MOST_XML_TAGS,
    refusal,
)

Attributes = dict[str, str]


class Archive:
    def __init__(self, content: bytes, filename: str) -> None:
        self.filename, self._tags, self._unpacked, self._skipped = filename, 0, 0, 0
        if content.count(b"PK\x01\x02") > MOST_ARCHIVE_MEMBERS:
            what = f"it holds more than the limit of {MOST_ARCHIVE_MEMBERS:,} files."
            raise refusal(filename, f"{what} Pack only the plan's tables.")
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        members = [member for member in self._zip.infolist() if not member.is_dir()]
        self._members = {member.filename.replace("\\", "/"): member for member in members}
        self._by_case = {name.lower().lstrip("/"): name for name in self._members}
        if any(member.flag_bits & 1 for member in members):
            raise refusal(filename, ENCRYPTED)
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            what = "it is packed in an unusual way. Pack it again as an ordinary zip (Deflate)."
            raise refusal(filename, what)

    def _spend(self, size: int, skipped: int = 0) -> None:
        self._unpacked, self._skipped = self._unpacked + size, self._skipped + skipped
        if self._unpacked > MOST_UNPACKED_BYTES or self._skipped > MOST_SKIPPED_BYTES:
            what = f"unpacked, it is larger than the limit of {MOST_UNPACKED_BYTES // MEGABYTE} MB."
            raise refusal(self.filename, f"{what} Remove what the plan does not need.")

    @property
    def names(self) -> list[str]:
        return list(self._members)

    def find(self, name: str) -> str | None:
        """The member of this name, in any letter case."""
        return name if name in self._members else self._by_case.get(name.lower())

    def read(self, name: str) -> bytes:
        return self.head(name, MOST_UNPACKED_BYTES + 1)

    def head(self, name: str, most: int) -> bytes:
        """No more than the size that the archive declares, whatever the member unpacks to."""
        member = self._members[self.find(name) or name]
        self._spend(size := min(most, member.file_size))
        with self._zip.open(member) as stream:
            return stream.read(size)

    def read_without(self, name: str, filler: re.Pattern[bytes]) -> bytes:
        """What matches `filler` is dropped piece by piece, and is not held against the limit."""
        kept = []
        with self._zip.open(self._members[name]) as stream:
            while piece := stream.read(MEGABYTE):
                kept.append(filler.sub(b"", piece))
                self._spend(len(kept[-1]), len(piece) - len(kept[-1]))
        return b"".join(kept)

    def elements(self, name: str, *tags: str) -> dict[str, list[Attributes]]:
        found: dict[str, list[Attributes]] = {tag: [] for tag in tags}
        self.walk(self.read(name), lambda tag, attributes: found.get(tag, []).append(attributes))
        return found

    def walk(
        self,
        xml: bytes,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Stream through XML. Tags come without their prefix; attributes keep theirs."""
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
        for offset in range(0, len(xml), MEGABYTE):
            chunk = xml[offset : offset + MEGABYTE]
            if len(chunk) == MEGABYTE and b"<" not in chunk:  # no real tag or text is so long
                self._refuse()
            parser.Parse(chunk, False)
        parser.Parse(b"", True)

    def _refuse(self, *_: object) -> None:
        what = "it holds XML that no spreadsheet writes. Save it again from Excel or LibreOffice."
        raise refusal(self.filename, what)
