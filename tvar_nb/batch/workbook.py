"""Our tables as an Excel workbook.

Excel reads a label such as ``=x``, ``@`` or ``1-2`` in a text file as a formula or a date, quoted or
not. Only a workbook can say that a cell is text.

A sheet is made from a table's text by replacing its tabs and line ends with markup (ECMA-376, part 1). The
libraries take a call for each cell, and a corpus has millions.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import count, islice
from pathlib import Path
from typing import BinaryIO
from xml.sax.saxutils import escape, quoteattr
from zipfile import ZIP_DEFLATED, ZipFile

ROWS_PER_SHEET = 1_048_575  # Excel's limit, less the heading
_LONGEST_TEXT, _LONGEST_NAME = 32_767, 31  # characters in a cell, and in a sheet's name
_BLOCK = 20_000  # rows that are converted at a time
_LARGE = 1 << 28  # bytes of a table from which its sheet may need the large form of ZIP

_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN, _RELATION = f"{_SCHEMAS}/spreadsheetml/2006/main", f"{_SCHEMAS}/officeDocument/2006/relationships"
_NO_NUMBER = re.compile(rb'("[^"]*(?:""[^"]*)*"|-?inf|TRUE|FALSE)')
_BOOLEANS = {b"TRUE": b'<c t="b"><v>1</v></c>', b"FALSE": b'<c t="b"><v>0</v></c>'}
# What XML cannot hold, and text that Excel would take for the code of such a character.
_CODED = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_CELL, _END_OF_CELL = b"<c><v>", b"</v></c>"


def write_workbook(path: Path, tables: Mapping[str, Path]) -> None:
    """One sheet for each named table of `tables.write_table`; a long table goes on over further sheets."""
    sheets: list[str] = []
    # Entries that are opened by name get no date, so equal tables give equal files.
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as book:
        for name, table in tables.items():
            with table.open("rb") as file:
                heading, is_large = next(_blocks(file, 1)), table.stat().st_size > _LARGE
                for page in count(1):
                    number = f" {page}" * (page > 1)
                    sheets.append(name[: _LONGEST_NAME - len(number)] + number)
                    with book.open(
                        f"xl/worksheets/sheet{len(sheets)}.xml", "w", force_zip64=is_large
                    ) as sheet:
                        sheet.write(f'{_XML}<worksheet xmlns="{_MAIN}"><sheetData>'.encode() + _rows(heading))
                        for block in _blocks(file, ROWS_PER_SHEET):
                            sheet.write(_rows(block))
                        sheet.write(b"</sheetData></worksheet>")
                    if not file.peek(1):
                        break
        for name, content in _other_parts(sheets).items():
            with book.open(name, "w") as part:
                part.write((_XML + content).encode())


def _blocks(file: BinaryIO, rows: int) -> Iterator[bytes]:
    """At most so many whole rows. A text in quotes may go on over several lines."""
    while rows > 0 and (block := b"".join(islice(file, min(rows, _BLOCK)))):
        while block.count(b'"') % 2 and (line := file.readline()):
            block += line
        rows -= b"".join(block.split(b'"')[::2]).count(b"\n")
        yield block


def _rows(block: bytes) -> bytes:
    """All cells are first written as numbers, with a mark where a text or a boolean belongs."""
    pieces = _NO_NUMBER.split(block)
    cells = b'"'.join(pieces[::2])[:-1].replace(b"\t", _END_OF_CELL + _CELL)
    rows = (
        b"<row>"
        + _CELL
        + cells.replace(b"\n", _END_OF_CELL + b"</row><row>" + _CELL)
        + _END_OF_CELL
        + b"</row>"
    )
    pieces[::2] = rows.replace(_CELL + _END_OF_CELL, b"<c/>").split(_CELL + b'"' + _END_OF_CELL)
    pieces[1::2] = map(cache(_other_cell), pieces[1::2])
    return b"".join(pieces)


def _other_cell(cell: bytes) -> bytes:
    if cell in _BOOLEANS:
        return _BOOLEANS[cell]
    text = (cell[1:-1].replace(b'""', b'"') if cell.startswith(b'"') else cell).decode()[:_LONGEST_TEXT]
    coded = _CODED.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text))
    return f'<c t="inlineStr"><is><t xml:space="preserve">{coded}</t></is></c>'.encode() if text else b"<c/>"


def _other_parts(sheets: list[str]) -> dict[str, str]:
    """What says which sheets there are."""

    def relations(*targets: tuple[str, str]) -> str:
        each = (
            f'<Relationship Id="rId{k}" Type="{_RELATION}/{kind}" Target="{to}"/>'
            for k, (kind, to) in enumerate(targets, 1)
        )
        return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(each)}</Relationships>'

    files = [f"worksheets/sheet{k}.xml" for k in range(1, len(sheets) + 1)]
    kinds = {"workbook.xml": "sheet.main", "styles.xml": "styles"} | dict.fromkeys(files, "worksheet")
    types = "".join(
        f'<Override PartName="/xl/{file}" '
        f'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>'
        for file, kind in kinds.items()
    )
    listed = "".join(
        f'<sheet name={quoteattr(name)} sheetId="{k}" r:id="rId{k}"/>' for k, name in enumerate(sheets, 1)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": relations(("officeDocument", "xl/workbook.xml")),
        "xl/workbook.xml": (
            f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATION}"><sheets>{listed}</sheets></workbook>'
        ),
        "xl/_rels/workbook.xml.rels": relations(
            *(("worksheet", file) for file in files), ("styles", "styles.xml")
        ),
        "xl/styles.xml": f'<styleSheet xmlns="{_MAIN}">'
        '<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>'
        '<fills count="2"><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill></fills>'
        '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
        '<cellXfs count="1"><xf xfId="0"/></cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
    }
