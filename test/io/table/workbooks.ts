import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';

const links = (...pairs) =>
  `<Relationships>${pairs.map(([type, target], at) => `<Relationship Id="r${at}" Type="x/${type}" Target="${target}"/>`).join('')}</Relationships>`;

/** Style 1 is a date, 2 a date with a time, 3 a time of day, 4 a number with a unit, and 5 elapsed hours. */
const STYLES =
  '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d/m/yy\\ h:mm"/>' +
  '<numFmt numFmtId="165" formatCode="0.0 &quot;days&quot;"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>' +
  `<cellXfs>${[0, 14, 164, 20, 165, 46].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`;

/** A workbook from the XML inside each of its sheets. */
export function workbook({ sheets, strings = [], properties = '' }) {
  const names = Object.keys(sheets);
  const listed = names.map((name, at) => `<sheet name="${name}" r:id="r${at + 2}"/>`);
  const parts = {
    '_rels/.rels': links(['officeDocument', 'xl/workbook.xml']),
    'xl/workbook.xml': `<workbook>${properties}<sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': links(
      ['styles', 'styles.xml'],
      ['sharedStrings', '/xl/strings.xml'],
      ...names.map((name) => ['worksheet', `${name}.xml`]),
    ),
    'xl/styles.xml': STYLES,
    'xl/strings.xml': `<sst>${strings.map((xml) => `<si>${xml}</si>`).join('')}</sst>`,
    ...Object.fromEntries(names.map((name) => [`xl/${name}.xml`, `<worksheet>${sheets[name]}</worksheet>`])),
  };
  const bytes = zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
  return { name: 'a.xlsx', bytes };
}

export const partsOf = (bytes) =>
  Object.fromEntries(Object.entries(unzipSync(bytes)).map(([name, part]) => [name, strFromU8(part)]));

/** An archive with one of its parts changed, most often the last. */
export function resealedZip(bytes, next, change) {
  const parts = unzipSync(bytes);
  const names = Object.keys(parts);
  const name = next(2) ? names.at(-1) : names[next(names.length)];
  return zipSync({ ...parts, [name]: change(parts[name]) });
}

export const text = (content) => `<c t="inlineStr"><is><t>${content}</t></is></c>`;
export const number = (value, style = 0) => `<c s="${style}"><v>${value}</v></c>`;
export const sheetData = (...rows) => `<sheetData>${rows.map((cells) => `<row>${cells}</row>`).join('')}</sheetData>`;

/** Four times of one day: a cell is blank, one is absent, one says NA, and a column is computed. */
export const SAMPLE = {
  strings: ['<r><t>te</t></r><r><t>mp</t></r><rPh><t>x</t></rPh>', '<t>NA</t>'],
  sheets: {
    cover: sheetData(text('Weather')),
    data: sheetData(
      `${text('time')}<c t="s"><v>0</v></c>${text('rain')}${text('twice')}`,
      `${number(45292, 2)}${number(1.5, 4)}${number(3)}<c><f>2*B2</f><v>3</v></c>`,
      `${number(45292.25, 2)}<c s="4"/>${number(4)}<c><f>2*B3</f><v>0</v></c>`,
      `${number(45292.499999999, 2)}<c r="C4" t="s"><v>1</v></c><c><f>2*B4</f><v>0</v></c>`,
      `${number(45292.75, 2)}${number(2.5, 4)}`,
    ),
  },
};
