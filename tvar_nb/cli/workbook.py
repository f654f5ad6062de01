"""Our tables as an Excel workbook.

Excel reads a label such as ``=x``, ``@`` or ``1-2`` in a text file as a formula or a date, quoted or
not. Only a workbook can say that a cell is text. The few parts that one needs are written directly,
because the libraries take several times as long, and a corpus has millions of cells.
"""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from html import escape
from itertools import chain, count, islice
from math import isfinite
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

ROWS_PER_SHEET = 1_048_575  # Excel's limit, less the heading
LONGEST_TEXT = 32_767  # characters in a cell

_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_SHEETS = f"{_SCHEMAS}/spreadsheetml/2006/main"
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-"
_NOT_XML = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def write_workbook(path: Path, tables: Mapping[str, Path]) -> None:
    """One sheet for each named table of `tables.write_table`; a long table goes on over further sheets."""
    csv.field_size_limit(max(csv.field_size_limit(), 1 << 30))
    titles: list[str] = []
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as book:
        for name, table in tables.items():
            with table.open(encoding="utf-8", newline="") as file:
                rows = csv.reader(file, delimiter="\t", quoting=csv.QUOTE_NONNUMERIC)
                heading, ahead = next(rows), list(islice(rows, 1))
                for page in count(1):
                    titles.append(name if page == 1 else f"{name} {page}")
                    body = islice(chain(ahead, rows), ROWS_PER_SHEET)
                    _put(book, f"xl/sheet{len(titles)}.xml", _sheet(chain([heading], body)))
                    if not (ahead := list(islice(rows, 1))):
                        break
        for name, text in _index(titles).items():
            _put(book, name, iter([text]))


def _put(book: ZipFile, name: str, pieces: Iterator[str]) -> None:
    # ZipFile.open stamps no time, so equal tables give equal files.
    with io.TextIOWrapper(book.open(name, "w"), encoding="utf-8", newline="") as part:
        part.writelines(chain([_XML], pieces))


def _sheet(rows: Iterator[Sequence[Any]]) -> Iterator[str]:
    yield f'<worksheet xmlns="{_SHEETS}"><sheetData>'
    for number, row in enumerate(rows, 1):
        cells = [f"<c><v>{v}</v></c>" if type(v) is float and isfinite(v) else _text(str(v)) for v in row]
        yield f'<row r="{number}">{"".join(cells)}</row>'
    yield "</sheetData></worksheet>"


@lru_cache(maxsize=4096)
def _text(text: str) -> str:
    safe = _NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(text[:LONGEST_TEXT], quote=False))
    return f'<c t="inlineStr"><is><t xml:space="preserve">{safe}</t></is></c>' if text else "<c/>"


def _index(titles: list[str]) -> dict[str, str]:
    """The parts that say what else the file holds."""
    numbers = range(1, len(titles) + 1)

    def links(kind: str, targets: list[str]) -> str:
        each = (
            f'<Relationship Id="r{n}" Type="{_LINKS}/{kind}" Target="{t}"/>' for n, t in enumerate(targets, 1)
        )
        return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(each)}</Relationships>'

    kinds = {"workbook": "sheet.main", **{f"sheet{n}": "worksheet" for n in numbers}}
    types = "".join(
        f'<Override PartName="/xl/{part}.xml" ContentType="{_TYPE}officedocument.spreadsheetml.{kind}+xml"/>'
        for part, kind in kinds.items()
    )
    sheets = "".join(f'<sheet name="{titles[n - 1]}" sheetId="{n}" r:id="r{n}"/>' for n in numbers)
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPE}package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": links("officeDocument", ["xl/workbook.xml"]),
        "xl/_rels/workbook.xml.rels": links("worksheet", [f"sheet{n}.xml" for n in numbers]),
        "xl/workbook.xml": f'<workbook xmlns="{_SHEETS}" xmlns:r="{_LINKS}">'
        f"<sheets>{sheets}</sheets></workbook>",
    }
