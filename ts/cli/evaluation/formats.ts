// A summary as text, CSV, Markdown or LaTeX. Each escapes all text, since some of it is the user's.
import Papa from 'papaparse';
import { print } from '../terminal/streams.js';
import type { Cell, Fields, Group, ScoreTable, Summary } from './score-table.js';

const GROUP_GAP = '    ';
const COLUMN_GAP = '  ';

const FORMATS = {
  text: document(oneLine, textTable),
  csv: ({ records }: Summary): string => csv(records),
  markdown: document(escapeMarkdown, markdownTable),
  latex: document(escapeLatex, latexTable),
};

export type SummaryFormat = keyof typeof FORMATS;
export const SUMMARY_FORMATS = Object.keys(FORMATS) as SummaryFormat[];

export function printSummary(summary: Summary, format: SummaryFormat = 'text'): Promise<void> {
  return print(FORMATS[format](summary));
}

/** Each table below its caption. */
function document(escape: (text: string) => string, layOut: (table: ScoreTable) => string) {
  return ({ tables }: Summary): string =>
    tables.flatMap(({ caption, table }) => [caption.map(escape).join('\n'), layOut(table)]).join('\n\n');
}

/** Without line breaks, and without characters that a terminal would act on. */
export function oneLine(text: string): string {
  return text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, ' ');
}

function csv(records: readonly Fields[]): string {
  const fields = [...new Set(records.flatMap(Object.keys))];
  const cellOf = (value: Fields[string]): Fields[string] =>
    typeof value === 'string' ? oneLine(value) : Number.isNaN(value) ? undefined : value;
  const rows = records.map((record) => fields.map((field) => cellOf(record[field])));
  return Papa.unparse([fields.map(oneLine), ...rows], { newline: '\n', escapeFormulae: /^\s*[=+\-@＝＋－＠]/ });
}

/** Groups that do not fit the terminal continue below. */
export function textTable({ heading, rows, groups }: ScoreTable, width = process.stdout.columns || 120): string {
  const names = ['', heading, ...rows].map(oneLine);
  const stub = names.map((name) => name.padEnd(widest(names)));
  const blocks: string[][] = [];
  for (const lines of groups.map(groupLines)) {
    const last = blocks.at(-1);
    const block = last && last[0].length + GROUP_GAP.length + lines[0].length <= width ? last : [...stub];
    if (block !== last) blocks.push(block);
    lines.forEach((line, index) => (block[index] += GROUP_GAP + line));
  }
  return blocks.map((block) => block.map((line) => line.trimEnd()).join('\n')).join('\n\n');
}

/** Lines of equal length: the title, the column heads, then the rows. */
function groupLines(group: Group): string[] {
  const title = oneLine(group.title);
  const aligned = group.columns.map((column) => {
    const cells = column.cells.map(({ text, spread }) => (spread ? `${text} +- ${spread}` : text));
    const texts = [column.title, ...cells].map(oneLine);
    return texts.map((text) => text.padStart(widest(texts)));
  });
  const lines = aligned[0].map((_, row) => aligned.map((column) => column[row]).join(COLUMN_GAP));
  const width = widest([title, ...lines]);
  const heading = title.length + 2 > width ? title.padEnd(width) : `${title} `.padEnd(width, '-');
  return [heading, ...lines.map((line) => line.padStart(width))];
}

function widest(texts: readonly string[]): number {
  return Math.max(...texts.map(({ length }) => length));
}

/** A Markdown table has one row of heads, so each names its group too. */
function markdownTable({ heading, rows, groups }: ScoreTable): string {
  const columns = groups.flatMap((group) =>
    group.columns.map(({ title, cells }) => ({ title: `${title}, ${group.title}`, cells })),
  );
  const cellOf = ({ text, spread, best }: Cell): string =>
    (best ? `**${escapeMarkdown(text)}**` : escapeMarkdown(text)) + (spread ? ` ± ${spread}` : '');
  return [
    [heading, ...columns.map(({ title }) => title)].map(escapeMarkdown),
    [':--', ...columns.map(() => '--:')],
    ...rows.map((name, row) => [escapeMarkdown(name), ...columns.map(({ cells }) => cellOf(cells[row]))]),
  ]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

/** With GitHub's additions: tables, mathematics, emoji, and addresses that become links by themselves. */
function escapeMarkdown(text: string): string {
  return oneLine(text).replace(/[\\`*_~[\]<>&|$#@]|:(?=\S)|(?<=www)\./gi, '\\$&');
}

/** It needs no package. */
function latexTable({ heading, rows, groups }: ScoreTable): string {
  const columns = groups.flatMap((group) => group.columns);
  const line = (cells: string[]): string => `${cells.join(' & ')} \\\\`;
  const cellOf = ({ text, spread, best }: Cell): string =>
    (best ? `\\textbf{${escapeLatex(text)}}` : escapeLatex(text)) + (spread ? ` $\\pm$ ${escapeLatex(spread)}` : '');
  return [
    `\\begin{tabular}{l${'r'.repeat(columns.length)}}`,
    '\\hline',
    line(['', ...groups.map((group) => `\\multicolumn{${group.columns.length}}{c}{${escapeLatex(group.title)}}`)]),
    line([heading, ...columns.map(({ title }) => title)].map(escapeLatex)),
    '\\hline',
    ...rows.map((name, row) => line([escapeLatex(name), ...columns.map(({ cells }) => cellOf(cells[row]))])),
    '\\hline',
    '\\end{tabular}',
  ].join('\n');
}

const LATEX_COMMANDS: Partial<Record<string, string>> = {
  '\\': 'textbackslash',
  '~': 'textasciitilde',
  '^': 'textasciicircum',
  '<': 'textless',
  '>': 'textgreater',
  '|': 'textbar',
  '`': 'textasciigrave',
};

function escapeLatex(text: string): string {
  return oneLine(text).replace(/[\\~^<>|`{}$&#%_[*]|-(?=-)/g, (special) => {
    const command = LATEX_COMMANDS[special];
    if (command) return `\\${command}{}`;
    // The end of a row would take a bracket or a star for its own argument, and two hyphens would become a dash.
    return '[*-'.includes(special) ? `{${special}}` : `\\${special}`;
  });
}
