"""The parts of a workbook file, and the links between them. A part not asked for is not changed."""

import posixpath
import re
from collections.abc import Iterator
from io import BytesIO
from itertools import count
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, SubElement, TreeBuilder, tostring
from xml.parsers import expat
from zipfile import ZIP_DEFLATED, ZipFile

from scxl.inputs.sources import package as limited

OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_LINKS = "http://schemas.openxmlformats.org/package/2006/relationships"
_TYPES = "[Content_Types].xml"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'


class PartLink(NamedTuple):
    id: str
    type: str
    target: str
    """The name of a part; empty where the link leaves the file."""

    @property
    def kind(self) -> str:
        return self.type.rpartition("/")[2]


class EditablePackage:
    def __init__(self, data: bytes) -> None:
        self.parts: dict[str, bytes] = {}
        self._trees: dict[str, Element] = {}
        with limited.Package(BytesIO(data)) as file:
            for name in file.namelist():
                file.admit(name)
                self.parts[name] = ZipFile.read(file, name)

    def xml(self, part: str) -> Element:
        """The part as a tree, to be changed in place."""
        if part not in self._trees:
            self._trees[part] = parse(self.parts[part])
        return self._trees[part]

    def holds(self, part: str, pattern: bytes) -> bool:
        """Saves parsing a large sheet that has nothing to change."""
        return part in self._trees or bool(re.search(pattern, self.parts[part]))

    def links(self, part: str, *kinds: str) -> list[PartLink]:
        """The links from a part, or from the file itself if `part` is empty."""
        found = []
        for entry in self.link_entries(part):
            target = posixpath.join("/", posixpath.dirname(part), entry.attrib["Target"])
            target = posixpath.normpath(target).lstrip("/")
            target = target if target in self.parts else unquote(target)
            inside = entry.get("TargetMode") != "External" and target in self.parts
            found.append(PartLink(entry.attrib["Id"], entry.attrib["Type"], target * inside))
        return [link for link in found if not kinds or link.kind in kinds]

    def link_entries(self, part: str) -> list[Element]:
        return list(self.xml(_links_of(part))) if _links_of(part) in self.parts else []

    def linked(self, part: str, *kinds: str) -> list[str]:
        return [link.target for link in self.links(part, *kinds) if link.target]

    def link(self, part: str, link_type: str, target: str) -> str:
        """Gives the new link's id."""
        if _links_of(part) not in self.parts:
            self.parts[_links_of(part)] = f'<Relationships xmlns="{_LINKS}"/>'.encode()
        entries = self.xml(_links_of(part))
        taken = {entry.get("Id") for entry in entries}
        free = next(name for k in count(len(taken) + 1) if (name := f"rId{k}") not in taken)
        SubElement(entries, "Relationship", Id=free, Type=link_type, Target=_path(part, target))
        return free

    def unlink(self, part: str, link_id: str) -> None:
        entries = self.xml(_links_of(part))
        entries[:] = [entry for entry in entries if entry.get("Id") != link_id]

    def type_of(self, part: str) -> str:
        types = {
            entry.get("PartName") or entry.get("Extension", "").lower(): entry.attrib["ContentType"]
            for entry in self.xml(_TYPES)
        }
        return types.get(f"/{part}") or types[part.rpartition(".")[2].lower()]

    def set_type(self, part: str, content_type: str) -> None:
        types = self.xml(_TYPES)
        types[:] = [entry for entry in types if entry.get("PartName") != f"/{part}"]
        SubElement(types, "Override", PartName=f"/{part}", ContentType=content_type)

    def take(self, other: "EditablePackage", part: str) -> str:
        """Copies a part and all that it links to, under names that are free here."""
        stem, _, suffix = part.rpartition(".")
        taken = {name.lower() for name in self.parts}
        numbered = (f"{stem.rstrip('0123456789')}{k}.{suffix}" for k in count(1))
        name = (
            part
            if part.lower() not in taken
            else next(n for n in numbered if n.lower() not in taken)
        )
        self.parts[name] = other._bytes(part)
        self.set_type(name, other.type_of(part))
        if links := other.links(part):
            self.parts[_links_of(name)] = other._bytes(_links_of(part))
            for entry, link in zip(self.xml(_links_of(name)), links, strict=True):
                if link.target:
                    entry.set("Target", _path(name, self.take(other, link.target)))
        return name

    def below(self, part: str) -> list[str]:
        """The part, and all that can be reached from it."""
        found = [part]
        for each in found:
            found += [t for t in dict.fromkeys(self.linked(each)) if t not in found]
        return found

    def prune(self) -> None:
        """Drops the parts that nothing links to any more."""
        reached = self.below("")
        kept = {_TYPES, *reached, *map(_links_of, reached)}
        self.parts = {name: data for name, data in self.parts.items() if name in kept}
        self._trees = {name: tree for name, tree in self._trees.items() if name in kept}
        types, names = self.xml(_TYPES), {f"/{name}".lower() for name in self.parts}
        types[:] = [e for e in types if e.tag == "Default" or e.attrib["PartName"].lower() in names]
        if not any(entry.get("Extension") == "rels" for entry in types):
            links = "application/vnd.openxmlformats-package.relationships+xml"
            types.insert(0, Element("Default", Extension="rels", ContentType=links))

    def saved(self) -> bytes:
        self.prune()
        stream = BytesIO()
        with ZipFile(stream, "w", ZIP_DEFLATED) as file:
            for name in sorted(self.parts, key=lambda name: name != _TYPES):
                file.writestr(name, self._bytes(name))
        return stream.getvalue()

    def _bytes(self, part: str) -> bytes:
        if part not in self._trees:
            return self.parts[part]
        text = tostring(self._trees[part], encoding="unicode")
        return (_DECLARATION + text.replace("\r", "&#13;")).encode()


def parse(data: bytes) -> Element:
    """Tags keep their prefixes, but for the root's own. ElementTree would rename them and drop
    unused declarations, and Excel refuses a part whose mc:Ignorable names one that has gone."""

    def refuse(*_: object) -> None:
        raise ValueError("a part declares XML entities")

    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, refuse
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        raise ValueError(error) from error
    root = builder.close()
    prefix = root.tag.rpartition(":")[0]
    if prefix and "spreadsheetml/2006/main" in root.get(f"xmlns:{prefix}", ""):
        root.set("xmlns", root.attrib[f"xmlns:{prefix}"])
        for element in root.iter():
            element.tag = element.tag.removeprefix(f"{prefix}:")
    return root


def named(root: Element, *tags: str) -> Iterator[Element]:
    """Every element with one of these tags, whatever its prefix."""
    return (element for element in root.iter() if element.tag.rpartition(":")[2] in tags)


def link_id(element: Element) -> str:
    return next((value for key, value in element.items() if key.endswith(":id")), "")


def child(parent: Element, tag: str, order: str) -> Element:
    """The child with that tag, which is added if need be. `order` lists the schema's tags."""
    found = parent.find(tag)
    return insert(parent, Element(tag), order) if found is None else found


def insert(parent: Element, element: Element, order: str) -> Element:
    tags = order.split()
    before = tags[: tags.index(element.tag) + 1]
    position = max((k + 1 for k, each in enumerate(parent) if each.tag in before), default=0)
    parent.insert(position, element)
    return element


def _links_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _path(part: str, target: str) -> str:
    return posixpath.relpath(f"/{target}", f"/{posixpath.dirname(part)}")
