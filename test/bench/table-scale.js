// How the time and the memory of completeTable grow with the rows. Each case has a process of its own, for its peak.
// Run `npm run build:node` first.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { completeTable } from 'dtnn';

const COLUMNS = 20;
const ROWS_PER_GROUP = 20;

/** Row objects that follow three factors, with a tenth of their cells null. */
function rowsOf(layout, count) {
  let state = 1;
  const random = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const loadings = Array.from({ length: COLUMNS }, () => [random(), random(), random()]);
  let factors = [0, 0, 0];
  return Array.from({ length: count }, (_, row) => {
    const day = row % ROWS_PER_GROUP;
    const memory = layout === 'groups' && day > 0 ? 0.9 : 0;
    factors = factors.map((factor) => memory * factor + (1 - memory ** 2) ** 0.5 * (random() - 0.5));
    const cells = loadings.map(([a, b, c], column) => {
      const value = a * factors[0] + b * factors[1] + c * factors[2] ** 2 + 0.1 * random();
      return [`x${column}`, random() < 0.1 ? null : Math.round(1000 * value) / 10];
    });
    const patient = Math.floor(row / ROWS_PER_GROUP);
    const keys = layout === 'groups' && { patient, date: new Date(Date.UTC(2024, 0, (patient % 300) + day)) };
    return { ...keys, ...Object.fromEntries(cells) };
  });
}

const [layout, count] = process.argv.slice(2);
if (layout) {
  const rows = rowsOf(layout, Number(count));
  const start = process.cpuUsage();
  const { report } = await completeTable(rows);
  const { user, system } = process.cpuUsage(start);
  const [seconds, megabytes] = [
    Math.round((user + system) / 1e5) / 10,
    Math.round(process.resourceUsage().maxRSS / 1024),
  ];
  console.log(JSON.stringify({ layout, rows: rows.length, groups: report.table.groups, seconds, megabytes }));
} else {
  const measure = (...words) => JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), ...words]));
  console.table(['samples', 'groups'].flatMap((each) => ['10000', '100000'].map((rows) => measure(each, rows))));
}
