"""An XLSX workbook: its list of sheets, its shared texts and its defined names."""

from __future__ import annotations

import io
import posixpath
import re
from functools import cached_property
from urllib.parse import unquote
from xml.etree import ElementTree

from .....errors import InputError
from ..references import area_of
from .archive import Archive
from .stored import DefinedName, Place, Sheet
from .xlsx_sheet import Shared, read_sheet, text_of, unescaped
from .xlsx_styles import Styles
from .xlsx_tables import Table, read_table, with_ranges

_PLAIN_TEXT = re.compile(r'<si><t(?: xml:space="preserve")?>([^<]*)</t></si>')
_TRUE, _FALSE = ("1", "true"), ("0", "false")


class Xlsx:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        path = dict(self._links("").values()).get("officeDocument", "xl/workbook.xml")
        if path.endswith(".bin"):
            raise InputError(f"{archive.name} is a binary workbook (.xlsb); save it as .xlsx")
        self._root = ElementTree.fromstring(archive.xml(path))
        if not self._root.tag.endswith("workbook"):
            raise InputError(f"{archive.name} is an Office document, but not a workbook")
        links = self._links(path)
        self._parts = dict(links.values())
        # Names give their scope by a place in this list, which includes sheets that are charts.
        self._titles: list[str] = []
        self._paths: dict[str, str] = {}
        self.is_visible: dict[str, bool] = {}
        for sheet in self._root.iterfind("{*}sheets/{*}sheet"):
            self._titles.append(title := unescaped(sheet.attrib["name"]))
            link = next((x for key, x in sheet.items() if key.endswith("}id")), "")
            if link and links[link][0] == "worksheet":
                self._paths[title] = links[link][1]
                self.is_visible[title] = sheet.get("state", "visible") == "visible"

    def sheet(self, title: str) -> Sheet:
        return read_sheet(self._archive.xml(self._paths[title]), self._shared, self._archive.name)

    def percentages(self, title: str) -> set[Place]:
        root = ElementTree.fromstring(self._archive.xml(self._paths[title]))
        is_shown = self._shared.styles.shows_percentage
        cells = (x for x in root.iterfind(".//{*}c[@r]") if is_shown(int(x.get("s", 0))))
        return {(i.start, j.start) for i, j in (area_of(x.attrib["r"]) for x in cells)}

    def defined_names(self) -> list[DefinedName]:
        scopes = {str(k): title for k, title in enumerate(self._titles)}
        return [
            DefinedName(
                x.get("name", ""),
                scopes.get(x.get("localSheetId", "")),
                self._spelled(x.text or ""),
            )
            for x in self._root.iterfind("{*}definedNames/{*}definedName")
        ]

    def _spelled(self, formula: str, row: int | None = None) -> str:
        return with_ranges(formula, self._tables, row) if "[" in formula else formula

    @cached_property
    def _tables(self) -> dict[str, Table]:
        links = (
            (title, x) for title, path in self._paths.items() for x in self._links(path).values()
        )
        return dict(
            read_table(self._part(path), title) for title, (kind, path) in links if kind == "table"
        )

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that a part refers to, by the reference's id."""
        folder, file = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        links = {}
        for link in ElementTree.fromstring(self._part(listing) or b"<none/>"):
            target = unquote(link.get("Target", "")).replace("\\", "/")
            kind = link.get("Type", "").rpartition("/")[2]
            links[link.attrib["Id"]] = kind, posixpath.normpath(posixpath.join(folder, target))
        return links

    def _part(self, path: str) -> bytes:
        return self._archive.xml(path) if path in self._archive else b""

    @cached_property
    def _shared(self) -> Shared:
        texts = self._part(self._parts.get("sharedStrings", "xl/sharedStrings.xml"))
        styles = self._part(self._parts.get("styles", "xl/styles.xml"))
        return Shared(
            texts=_shared_texts(texts) if texts else [],
            styles=Styles(styles),
            counts_from_1904=self._setting("workbookPr", "date1904") in _TRUE,
            is_calculated=self._is_calculated(),
            spelled=self._spelled,
        )

    def _setting(self, tag: str, key: str) -> str | None:
        element = self._root.find("{*}" + tag)
        return None if element is None else element.get(key)

    def _is_calculated(self) -> bool:
        """Whether the values stored with formulas are results.

        A program that cannot calculate stores 0, and asks the next spreadsheet to do the work,
        which then withdraws the request.
        """
        # In manual mode there is no request. Excel's own files list their order of calculation.
        is_manual = self._setting("calcPr", "calcOnSave") in _FALSE
        if is_manual and "xl/calcChain.xml" not in self._archive:
            return False
        return self._setting("calcPr", "fullCalcOnLoad") not in _TRUE


def _shared_texts(xml: bytes) -> list[str]:
    """A pattern finds them quickly unless one has formatting of its own."""
    plain = _PLAIN_TEXT.findall(xml.decode())
    if len(plain) != xml.count(b"<si") or b":si" in xml or b"<!" in xml:
        return _formatted_texts(xml)
    return [_decoded(x) if "&" in x or "_x" in x or "\r" in x else x for x in plain]


def _decoded(text: str) -> str:
    return unescaped(ElementTree.fromstring(f"<t>{text}</t>").text or "")


def _formatted_texts(xml: bytes) -> list[str]:
    texts: list[str] = []
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] == "si":
            texts.append(text_of(element))
            element.clear()
    return texts
