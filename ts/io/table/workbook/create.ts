import type { Chunks } from '../../format.js';
import { writeZip } from '../../formats/npz/zip.js';
import { withoutGuard } from '../text/formulas.js';
import { parseNumber } from '../../../table/text/numbers.js';
import type { DecimalMark } from '../../../table/text/numbers.js';
import type { Sheet } from '../text/sheet.js';
import { encodePieces } from '../write/output.js';
import { checkFitsSheet } from './limits.js';
import { cellXml } from './patch.js';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPES = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

const relationship = (type: string, target: string): string =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">` +
  `<Relationship Id="rId1" Type="${RELATIONSHIPS}/${type}" Target="${target}"/></Relationships>`;

/** The least that a workbook has besides its one sheet. */
const PARTS = {
  '[Content_Types].xml':
    `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
    `<Override PartName="/xl/workbook.xml" ContentType="${TYPES}.sheet.main+xml"/>` +
    `<Override PartName="/xl/worksheets/sheet1.xml" ContentType="${TYPES}.worksheet+xml"/></Types>`,
  '_rels/.rels': relationship('officeDocument', 'xl/workbook.xml'),
  'xl/workbook.xml':
    `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONSHIPS}">` +
    '<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>',
  'xl/_rels/workbook.xml.rels': relationship('worksheet', 'worksheets/sheet1.xml'),
};

/** A new workbook with the cells of a text table. Numbers become numbers; all else, dates too, stays text. */
export function createWorkbook(sheet: Sheet, mark: DecimalMark): Chunks {
  return writeZip([
    ...Object.entries(PARTS).map(([name, xml]) => ({
      name,
      deflated: true,
      content: encodePieces([DECLARATION, xml]),
    })),
    { name: 'xl/worksheets/sheet1.xml', deflated: true, content: encodePieces(worksheetXml(sheet, mark)) },
  ]);
}

function* worksheetXml(sheet: Sheet, mark: DecimalMark): Generator<string> {
  yield `${DECLARATION}<worksheet xmlns="${MAIN}"><sheetData>`;
  for (let row = 0; row < sheet.rowCount; row++) {
    checkFitsSheet(sheet.rowCount, sheet.width(row));
    const cells = sheet.cells(row).map((cell, column) => cell && cellXml({ row, column }, contentOf(cell, mark)));
    yield `<row r="${row + 1}">${cells.join('')}</row>`;
  }
  yield '</sheetData></worksheet>';
}

function contentOf(cell: string, mark: DecimalMark): string | number {
  // As a number, a code would lose its leading zeros or its last digits.
  const value = /^0\d|^-?\d{16,}$/.test(cell) ? undefined : parseNumber(cell, mark);
  return value !== undefined && Number.isFinite(value) ? value : withoutGuard(cell);
}
