"""One sheet, saved in each kind of file. A cell is a value, or a value and its number format."""

import io
import zipfile
from datetime import datetime, timedelta
from xml.sax.saxutils import escape, quoteattr

import xlwt

from tests.formats.reading import workbook


def _cells(rows):
    for top, row in enumerate(rows):
        for left, cell in enumerate(row):
            if cell is not None:
                yield top, left, *(cell if isinstance(cell, tuple) else (cell, "General"))


def _spans(merged):
    """`merged` holds (top, left, bottom, right), from 0. Gives each first cell's size, and the cells covered."""
    sizes = {(top, left): (bottom - top + 1, right - left + 1) for top, left, bottom, right in merged}
    inside = {(y + dy, x + dx) for (y, x), (high, wide) in sizes.items() for dy in range(high) for dx in range(wide)}
    return sizes, inside - sizes.keys()


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def xlsx(rows, merged=(), hidden_rows=(), hidden_columns=()):
    def fill(book):
        sheet = book["T"]
        for top, left, value, code in _cells(rows):
            sheet.cell(top + 1, left + 1, value).number_format = code
        for top, left, bottom, right in merged:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
        for index in hidden_rows:
            sheet.row_dimensions[index + 1].hidden = True
        for index in hidden_columns:
            sheet.column_dimensions["ABCDEFGH"[index]].hidden = True

    return workbook(fill, T=[])


def strict(rows, **layout):
    def renamed(xml):
        old, new = b"http://schemas.openxmlformats.org/", b"http://purl.oclc.org/ooxml/"
        xml = xml.replace(old + b"spreadsheetml/2006/", new + b"spreadsheetml/")
        xml = xml.replace(old + b"officeDocument/2006/", new + b"officeDocument/")
        return xml.replace(b"<workbook ", b'<workbook conformance="strict" ')

    return zipped({name: renamed(xml) for name, xml in unzipped(xlsx(rows, **layout)).items()})


def xls(rows, merged=(), hidden_rows=(), hidden_columns=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("T", cell_overwrite_ok=True)
    for top, left, bottom, right in merged:
        sheet.merge(top, bottom, left, right)
    for top, left, value, code in _cells(rows):
        sheet.write(top, left, value, xlwt.easyxf(num_format_str=code))
    for index in hidden_rows:
        sheet.row(index).hidden = True
    for index in hidden_columns:
        sheet.col(index).hidden = True
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def ods_content(table, styles=""):
    return (
        '<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0">'
        f"<office:automatic-styles>{styles}</office:automatic-styles><office:body><office:spreadsheet>"
        f'<table:table table:name="T">{table}</table:table></office:spreadsheet>'
        "</office:body></office:document-content>"
    )


def ods_of(table, styles=""):
    return zipped(
        {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": ods_content(table, styles)}
    )


def ods(rows, merged=(), hidden_rows=(), hidden_columns=()):
    sizes, covered = _spans(merged)
    hide = ' table:visibility="collapse"'
    xml = [f"<table:table-column{hide * (index in hidden_columns)}/>" for index in range(8)]
    for top, row in enumerate(rows):
        xml.append(f"<table:table-row{hide * (top in hidden_rows)}>")
        for left, value in enumerate(row):
            if value is None:
                xml.append("<table:covered-table-cell/>" if (top, left) in covered else "<table:table-cell/>")
                continue
            high, wide = sizes.get((top, left), (1, 1))
            kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
            lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in str(value).split("\n"))
            xml.append(
                f'<table:table-cell table:number-rows-spanned="{high}" table:number-columns-spanned="{wide}" '
                f"office:value-type={kind}><office:annotation><text:p>Ask</text:p></office:annotation>{lines}"
                "</table:table-cell>"
            )
        xml.append('<table:table-cell table:number-columns-repeated="16000"/></table:table-row>')
    xml.append('<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>')
    return ods_of("".join(xml))


def flat_ods(rows, **layout):
    return b'<?xml version="1.0"?>' + unzipped(ods(rows, **layout))["content.xml"].replace(
        b"document-content", b"document"
    )


def excel_xml(rows, merged=(), hidden_rows=(), hidden_columns=()):
    sizes, cells = _spans(merged)[0], list(_cells(rows))
    xml = ['<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?><Workbook><Styles>']
    for top, left, _value, code in cells:
        xml.append(f'<Style ss:ID="s{top}-{left}"><NumberFormat ss:Format={quoteattr(code)}/></Style>')
    xml.append('</Styles><Worksheet ss:Name="T"><Table>')
    xml += [f'<Column ss:Index="{index + 1}" ss:Hidden="1"/>' for index in hidden_columns]
    for index in range(len(rows)):
        xml.append(f'<Row ss:Hidden="{int(index in hidden_rows)}">')
        for top, left, value, code in (cell for cell in cells if cell[0] == index):
            high, wide = sizes.get((top, left), (1, 1))
            kind = "String" if isinstance(value, str) else "Number"
            if kind == "Number" and code.startswith(("ddd", "h:")):
                day_zero = datetime(1899, 12, 31 if value < 60 else 30)
                kind, value = "DateTime", (day_zero + timedelta(value)).isoformat(timespec="milliseconds")
            xml.append(
                f'<Cell ss:Index="{left + 1}" ss:StyleID="s{top}-{left}" ss:MergeDown="{high - 1}" '
                f'ss:MergeAcross="{wide - 1}"><Data ss:Type="{kind}">{escape(str(value))}</Data>'
                "<Comment><Data>Ask</Data></Comment></Cell>"
            )
        xml.append("</Row>")
    return "".join([*xml, "</Table></Worksheet></Workbook>"]).encode()


def html(rows, merged=(), hidden_rows=(), hidden_columns=()):
    sizes, covered = _spans(merged)
    hide, page = ' style="display: none"', ["<html><body><table>"]
    for top, row in enumerate(rows):
        page.append(f"<tr{hide * (top in hidden_rows)}>")
        for left, value in enumerate(row):
            if (top, left) not in covered:
                high, wide = sizes.get((top, left), (1, 1))
                text = "&nbsp;" if value is None else escape(str(value)).replace("\n", "<br>\n")
                page.append(f"<td rowspan={high} colspan={wide}{hide * (left in hidden_columns)}>{text}")
    return "".join([*page, "</table></body></html>"]).encode()


SAVERS = {save.__name__: save for save in (xlsx, strict, xls, ods, flat_ods, excel_xml, html)}
