"""Finding the parts of an Excel workbook in its zip, whatever they are called."""

import posixpath
from urllib.parse import unquote

from blendcore.files.formats.zip_archive import Archive


def workbook_part(archive: Archive) -> str | None:
    """None if the zip is something else, such as a Word document."""
    named = [path for kind, path in links(archive, "").values() if kind == "officedocument"]
    for path in filter(None, map(archive.find, (*named, "xl/workbook.xml", "xl/workbook.bin"))):
        if any(kind == "worksheet" for kind, _ in links(archive, path).values()):
            return path
    return None


def links(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one refers to, by the link's name."""
    folder, name = posixpath.split(part)
    if not (listing := archive.find(posixpath.join(folder, "_rels", f"{name}.rels"))):
        return {}
    found = {}
    for link in archive.elements(listing, "Relationship")["Relationship"]:
        target = link["Target"].replace("\\", "/")
        path = posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/")
        path = archive.find(path) or archive.find(unquote(path)) or archive.find(target) or path
        found[link["Id"]] = (link.get("Type", "").rpartition("/")[2].lower(), path)
    return found


def shared_part(archive: Archive, workbook: str, kind: str) -> bytes:
    """The styles or the shared strings, which some exporters do not link. Empty if it has none."""
    linked = [path for found, path in links(archive, workbook).values() if found == kind]
    usual = f"xl/{kind}{posixpath.splitext(workbook)[1]}"
    path = next(filter(None, map(archive.find, (*linked, usual))), None)
    return archive.read(path) if path else b""
