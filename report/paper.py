"""A Word document with the report's styles, and the few kinds of thing that go on its pages."""

import io
import re
from collections.abc import Sequence
from datetime import datetime

from docx import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Cm, Pt, RGBColor
from docx.table import Table

from axlegauge.report.wording import Facts, TextTable
from axlegauge.signals.errors import printable

WIDTH_CM = 17.0

_INK, _ACCENT, _ALARM = "0C1116", "0B4F9C", "B3140F"
# Size in points, bold, colour, and the space before and after.
_STYLES = {
    "Normal": (10, False, _INK, 0, 5),
    "Title": (18, True, _INK, 0, 4),
    "Heading 1": (13, True, _ACCENT, 14, 4),
    "Heading 2": (10.5, True, _INK, 10, 3),
    "Caption": (9, False, "39434E", 4, 8),
    "List Bullet": (10, False, _INK, 0, 3),
    "Header": (10, True, _ALARM, 0, 0),
    "Footer": (8, False, "39434E", 0, 0),
    "Verdict": (16, True, _INK, 10, 6),
    "Trust": (12, True, _INK, 0, 6),
    "Distrust": (12, True, _ALARM, 0, 6),
    "Table Text": (9, False, _INK, 1.5, 1.5),
    "Formula": (10.5, False, _INK, 0, 6),
}
_INDEX = re.compile(r"([_^])\{(.*?)\}")


class Paper:
    """An A4 Word document that is built from the top down. Users' text always stays text."""

    def __init__(self, title: str, made_at: datetime, *, simulated: bool) -> None:
        self._document = document = Document()
        about = document.core_properties
        about.title, about.author, about.comments = printable(title)[:255], "axlegauge", ""
        about.created = about.modified = made_at
        about.last_modified_by = "axlegauge"
        self._set_styles()
        section = document.sections[0]
        section.page_width, section.page_height = Cm(21), Cm(29.7)
        section.left_margin = section.right_margin = Cm((21 - WIDTH_CM) / 2)
        section.top_margin = section.bottom_margin = Cm(2)
        section.header_distance = section.footer_distance = Cm(1)
        if simulated:
            section.header.paragraphs[
                0
            ].text = "SIMULATED DATA: it says nothing about a real housing"
        footer = section.footer.paragraphs[0]
        footer.add_run(f"{printable(title)[:100]}\tPage ")
        for field, after in (("PAGE", " of "), ("NUMPAGES", "")):
            footer._p.append(simple := _element("fldSimple", instr=field))
            simple.append(footer.add_run("1")._r)
            footer.add_run(after)
        self.text(title, "Title")

    def text(self, text: str, style: str = "Normal", *, with_next: bool = False) -> None:
        """Add a paragraph. `with_next` keeps it on the same page as what follows."""
        paragraph = self._document.add_paragraph(printable(text), style)
        paragraph.paragraph_format.keep_with_next = with_next or None

    def heading(self, text: str, level: int = 1) -> None:
        self.text(text, f"Heading {level}")

    def formula(self, words: str, formula: str | None) -> None:
        """Add words and their equation, in which _{a} is a subscript and ^{m} a superscript.

        Neither may come from a user.
        """
        for text, style in ((words, "Normal"), (formula, "Formula")):
            if not text:
                continue
            paragraph = self._document.add_paragraph(style=style)
            paragraph.paragraph_format.keep_with_next = style == "Normal" and bool(formula)
            first, *rest = _INDEX.split(text)
            paragraph.add_run(first)
            for mark, index, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
                setattr(
                    paragraph.add_run(index).font,
                    "subscript" if mark == "_" else "superscript",
                    True,
                )
                paragraph.add_run(after)

    def facts(self, facts: Facts) -> None:
        if facts:
            self._grid(facts, 2, [6, WIDTH_CM - 6])
            self._gap()

    def table(
        self, content: TextTable, *, total: bool = False, widths: Sequence[float] = ()
    ) -> None:
        """Add a table. With `total`, its last row is set as a total.

        `widths` are the columns' proportions. By default they follow from the text.
        """
        rows = [content.headings, *content.rows]
        needs = widths or [
            2 + min(max(*(1.2 * len(word) for word in heading.split()), *map(len, cells), 1), 30)
            for heading, *cells in zip(*rows, strict=True)
        ]
        table = self._grid(rows, content.left, [WIDTH_CM * need / sum(needs) for need in needs])
        table.rows[0]._tr.get_or_add_trPr().append(_element("tblHeader"))
        for row in [table.rows[0], *([table.rows[-1]] if total else [])]:
            for cell in row.cells:
                cell._tc.get_or_add_tcPr().append(_element("shd", val="clear", fill="E6ECF3"))
                cell.paragraphs[0].runs[0].bold = True
        self._gap()

    def picture(self, png: bytes, caption: str) -> None:
        shape = self._document.add_picture(io.BytesIO(png), Cm(WIDTH_CM))
        shape._inline.docPr.set("descr", printable(caption))
        self._document.paragraphs[-1].paragraph_format.keep_with_next = True
        self.text(caption, "Caption")

    def saved(self) -> bytes:
        """Return the content of the .docx file."""
        self._document.save(file := io.BytesIO())
        return file.getvalue()

    def _grid(self, rows: Sequence[Sequence[str]], left: int, widths_cm: list[float]) -> Table:
        table: Table = self._document.add_table(len(rows), len(widths_cm))
        table.autofit = False
        borders = _element("tblBorders")
        for side in ("top", "bottom", "insideH"):
            borders.append(_element(side, val="single", sz="4", color="C3CBD4"))
        # Word insists on the order of a table's properties.
        (layout := table._tbl.tblPr.find(qn("w:tblLayout"))).addprevious(borders)
        layout.addnext(margins := _element("tblCellMar"))
        margins.extend(_element(side, w="60", type="dxa") for side in ("left", "right"))
        for column, width_cm in zip(table.columns, widths_cm, strict=True):
            column.width = Cm(width_cm)
        for number, (row, texts) in enumerate(zip(table.rows, rows, strict=True), 1):
            row._tr.get_or_add_trPr().append(_element("cantSplit"))
            for at, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                cell.width, paragraph = Cm(widths_cm[at]), cell.paragraphs[0]
                paragraph.style = "Table Text"
                paragraph.add_run(printable(text))
                paragraph.alignment = None if at < left else WD_ALIGN_PARAGRAPH.RIGHT
                paragraph.paragraph_format.keep_with_next = number < len(rows) <= 20
        return table

    def _gap(self) -> None:
        spacing = self._document.add_paragraph().paragraph_format
        spacing.space_after, spacing.line_spacing = Pt(0), Pt(6)

    def _set_styles(self) -> None:
        styles = self._document.styles
        for name, (size, bold, colour, before, after) in _STYLES.items():
            if name not in styles:
                styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
            style = styles[name]
            for theme in style.element.xpath(
                ".//w:rFonts | .//w:pBdr | .//w:tabs | .//w:contextualSpacing"
            ):
                theme.getparent().remove(theme)
            style.font.name, style.font.size, style.font.bold = "Arial", Pt(size), bold
            style.font.color.rgb = RGBColor.from_string(colour)
            spacing = style.paragraph_format
            spacing.space_before, spacing.space_after, spacing.line_spacing = (
                Pt(before),
                Pt(after),
                1.05,
            )
        styles["Formula"].paragraph_format.left_indent = Cm(1)
        styles["Footer"].paragraph_format.tab_stops.add_tab_stop(
            Cm(WIDTH_CM), WD_TAB_ALIGNMENT.RIGHT
        )


def _element(name: str, **attributes: str) -> BaseOxmlElement:
    element: BaseOxmlElement = OxmlElement(
        f"w:{name}", {qn(f"w:{k}"): v for k, v in attributes.items()}
    )
    return element
