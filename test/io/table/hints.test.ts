import { expect, test } from 'vitest';
import { read, withGaps, write } from '../../../ts/io/index.js';
import { HOUR, joined, lines, long, range, readTable, stamp } from './tables.js';

const hintsOf = async (content, options = {}) => (await readTable(content, options)).hints;
const seconds = (...date: [number, number, number?, number?]) => Date.UTC(...date) / 1000;

test('a folded series tells its moments, its padding and its columns', async () => {
  const rows = range(5).map((step) => `${stamp(Date.UTC(2024, 0, 1, 12) + 6 * step * HOUR)},1.5,${step}`);
  expect(await hintsOf(lines('time,temp,rain', rows.toSpliced(2, 1)))).toEqual({
    axes: [
      { name: 'time', role: 'time' },
      { name: 'day', role: 'time' },
      { name: 'column', role: 'variable', labels: ['temp', 'rain'] },
    ],
    fold: {
      stepAxis: 0,
      cycleAxis: 1,
      times: [NaN, NaN, ...range(5).map((step) => seconds(2024, 0, 1, 12 + 6 * step)), NaN],
    },
  });
});

test('months are one axis, with a period of a year', async () => {
  const { axes, fold } = await hintsOf(lines('month,sales', '2024-01,1', '2024-02,2', '2024-04,4'));
  const times = range(4).map((month) => seconds(2024, month));
  expect([axes[0], fold]).toEqual([{ name: 'time', role: 'time', times, period: 12 }, undefined]);
});

test('a date beside an hour is one time', async () => {
  const { axes, fold } = await hintsOf(joined(long.rows));
  expect(axes.map(({ role }) => role)).toEqual(['variable', 'time', 'time']);
  const times = [12, 13, 14].flatMap((day) => [9, 10].map((hour) => seconds(2024, 0, day, hour)));
  expect(fold).toEqual({ stepAxis: 2, cycleAxis: 1, times });
});

test('text describes samples, and bare numbers claim nothing', async () => {
  const kinds = ['oak', 'ash', 'oak', '', 'Ash', 'oak.', 'oak', 'ash', 'ash', 'oak'];
  const rows = kinds.map((kind, row) => `${kind},${row}.5,${row}.25`);
  expect((await hintsOf(lines('kind,length,width', rows))).axes[0]).toEqual({
    name: 'row',
    role: 'sample',
    categories: [{ name: 'kind', codes: [0, 1, 0, -1, 1, 0, 0, 1, 1, 0] }],
  });
  expect(await hintsOf(lines('1.5,2', '3,4'))).toEqual({ axes: [{ name: 'row' }, { name: 'column' }] });
});

test('other formats have hints by the names of their axes, which further gaps keep', async () => {
  const clip = await read(await write({ data: Uint8Array.from(range(8)), shape: [2, 2, 2] }, { name: 'a.y4m' }));
  const { data, hints } = withGaps(clip, { missing: [1, 6] });
  expect([...data]).toEqual([0, NaN, 2, 3, 4, 5, NaN, 7]);
  expect(hints.axes.map(({ role }) => role)).toEqual(['space', 'space', 'time']);
});
