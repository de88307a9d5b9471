// Times reading, laying out and writing traffic tables, against Papa Parse making arrays of typed cells from the same text.
// Run `npm run build:node` first.
import { completeTable } from 'dtnn';
import { readTable, writeTable } from 'dtnn/io';
import Papa from 'papaparse';

const SENSORS = Array.from({ length: 207 }, (_, index) => String(700_000 + 37 * index));
const STEPS_PER_DAY = 288;

/** The lines of a table with a row every five minutes, of which 2% are absent, as are 10% of the speeds. */
function* linesOf(layout, days) {
  let state = 1;
  const random = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  yield layout === 'wide' ? `time,${SENSORS.join()}` : 'time,sensor,speed';
  for (let step = 0; step < days * STEPS_PER_DAY; step++) {
    if (random() < 0.02) continue;
    const time = new Date(Date.UTC(2024, 3, 8, 0, 5 * step)).toISOString().slice(0, 19).replace('T', ' ');
    const speeds = SENSORS.map(() => (random() < 0.1 ? '' : (5 + 65 * random()).toFixed(2)));
    if (layout === 'wide') yield `${time},${speeds.join()}`;
    else yield speeds.flatMap((speed, at) => (speed ? `${time},${SENSORS[at]},${speed}` : [])).join('\n');
  }
}

/** A step's result and its seconds of CPU time, the garbage collector's threads included. */
async function timed(step) {
  const start = process.cpuUsage();
  const result = await step();
  const { user, system } = process.cpuUsage(start);
  return [result, (user + system) / 1e6];
}

const rows = [];
for (const [layout, days] of Object.entries({ wide: 119, long: 30 })) {
  const bytes = new TextEncoder().encode([...linesOf(layout, days), ''].join('\n'));
  const [like, reading] = await timed(() => readTable({ name: 'traffic.csv', bytes }));
  // No gap is short enough to be filled, so the rows are only laid out and given back.
  const [result, arranging] = await timed(() => completeTable(like, { maxGap: 0 }));
  const [, writing] = await timed(() => writeTable(result, { like }));
  const [count, papa] = await timed(
    () => Papa.parse(new TextDecoder().decode(bytes), { dynamicTyping: true }).data.length,
  );
  const figures = { read: reading, arrange: arranging, write: writing, 'read / Papa': reading / papa };
  const rounded = Object.entries(figures).map(([name, value]) => [name, Number(value.toFixed(2))]);
  rows.push({ layout, rows: count - 2, megabytes: Math.round(bytes.length / 1e6), ...Object.fromEntries(rounded) });
}
console.table(rows);
