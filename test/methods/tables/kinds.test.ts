import { complete } from 'dtnn';
import { describe, expect, test } from 'vitest';
import { columnOf, errorIn, fillsOf, generator, linear, rounded, series, tableOf, wave } from '../../support/series.js';
import { damaged, tensorOf } from '../../support/tensors.js';

const { drift, random, normal, withRuns } = generator(1);
const ROWS = 400;
const turn = (degrees) => ((degrees % 360) + 360) % 360;

describe('kinds that are evident', async () => {
  const [level, veer] = [drift(ROWS, 0.9), drift(ROWS, 0.9)];
  let total = 48_000;
  const truth = {
    sun: rounded(
      series(ROWS, (t) => Math.max(600 * wave(t, 24) + 40 * normal(), 0)),
      2,
    ),
    visitors: rounded(level.map((x) => Math.max(6 + 4 * x, 0))),
    balance: rounded(level.map((x) => 9 * x + normal())),
    setpoint: series(ROWS, () => 0.1),
    meter: rounded(
      series(ROWS, (t) => (total += Math.max(wave(t, 24), 0) * random())),
      3,
    ),
    open: level.map((x) => +(x > 0.3)),
    vane: rounded(veer.map((x) => 25 * x)).map(turn),
  };
  const holed = Object.fromEntries(Object.entries(truth).map(([name, column]) => [name, withRuns(column, 20, 5)]));
  const result = await complete(tableOf(holed, { role: 'time' }));
  const filled = Object.fromEntries(Object.keys(truth).map((name, n) => [name, columnOf(result, n)]));
  const fills = (name) => fillsOf(filled[name], holed[name]);

  test('the report says what was assumed', () => {
    expect(result.report.table.variables.map(({ name, kind, decimals }) => [name, kind, decimals])).toEqual([
      ['sun', 'positive', 2],
      ['visitors', 'count', 0],
      ['balance', 'number', 0],
      ['setpoint', 'constant', 1],
      ['meter', 'cumulative', 3],
      ['open', 'class', 0],
      ['vane', 'angle', 0],
    ]);
  });

  test('what is never negative stays so', () => expect(Math.min(...fills('sun'), ...fills('visitors'))).toBe(0));

  test('whole numbers stay whole, and others keep their decimals', () => {
    expect([...fills('visitors'), ...fills('balance')].every(Number.isInteger)).toBe(true);
    expect(fills('sun')).toEqual(rounded(fills('sun'), 2));
    expect(fills('sun')).not.toEqual(rounded(fills('sun'), 1));
  });

  test('a constant stays constant', () => expect(filled.setpoint).toEqual(truth.setpoint));

  test('a running total never falls', () => {
    expect(filled.meter).toEqual([...filled.meter].sort((a, b) => a - b));
    expect(errorIn(filled.meter, truth.meter, holed.meter)).toBeLessThan(
      errorIn(linear(holed.meter), truth.meter, holed.meter),
    );
  });

  test('true and false get one or the other, and a rate of error', () => {
    expect(new Set(fills('open'))).toEqual(new Set([0, 1]));
    const wrong = errorIn(filled.open, truth.open, holed.open) ** 2;
    expect(wrong).toBeLessThan(0.15);
    expect(Math.abs(result.report.table.variables[5].estimatedErrorRate - wrong)).toBeLessThan(0.1);
  });

  test('angles wrap', () => {
    expect(fills('vane').every((angle) => angle >= 0 && angle < 360)).toBe(true);
    const unwrapped = (column) => column.map((angle) => turn(angle + 180));
    expect(errorIn(unwrapped(filled.vane), unwrapped(truth.vane), holed.vane)).toBeLessThan(18);
  });
});

describe('the option kinds', () => {
  const whole = withRuns(rounded(series(120, (t) => 3 + 3 * wave(t, 31))), 10, 4);
  const fillsWith = async (options) => fillsOf([...(await complete(whole, options)).data], whole);

  test('overrules what is evident', async () => {
    expect((await fillsWith({})).every(Number.isInteger)).toBe(true);
    // The values pile up at 0 and 6, where a fill stops.
    const between = (await fillsWith({ kinds: 'number' })).filter((value) => value > 0 && value < 6);
    expect(between.length).toBeGreaterThan(10);
    expect(between.some(Number.isInteger)).toBe(false);
  });

  test('gives way to bounds', async () => {
    expect(new Set(await fillsWith({ bounds: [1.5, 3.5] }))).toEqual(new Set([2, 3]));
  });

  test('names variables by label, with * for the rest', async () => {
    const codes = drift(300, 0.97).map((x) => (x < -0.5 ? 82 : x < 0.5 ? 11 : 41));
    const holed = {
      cover: withRuns(codes, 20, 3),
      depth: withRuns(
        drift(300, 0.9).map((x) => 9 + x),
        20,
        3,
      ),
    };
    const result = await complete(tableOf(holed), { kinds: { cover: 'class', '*': 'count' } });
    expect(new Set(columnOf(result, 0))).toEqual(new Set([11, 41, 82]));
    expect(
      fillsOf(
        columnOf(result, 0).map((code, t) => code !== codes[t]),
        holed.cover,
      ).filter(Boolean).length,
    ).toBeLessThan(10);
    expect(fillsOf(columnOf(result, 1), holed.depth).every(Number.isInteger)).toBe(true);
  });

  test('leaves the reset of a running total alone', async () => {
    const { data } = await complete([1, 2, NaN, 4, 5, NaN, 0, 1, NaN, 3], { kinds: 'cumulative' });
    expect([data[2] > 2 && data[2] < 4, data[5] >= 0, data[8] > 1 && data[8] < 3]).toEqual([true, true, true]);
  });

  test.each([
    [{ kinds: 'integer' }, /`kinds` must be one of "number"/],
    [{ kinds: { wind: 'angle' } }, /names 'wind', which is no variable. They are 'a', 'b'/],
    [{ kinds: { a: 'class' } }, /takes 'a' for classes, but it has over 256/],
  ])('refuses %j', async (options, message) => {
    const table = tableOf({ a: withRuns(drift(300, 0.5), 1, 1), b: drift(300, 0.5) });
    await expect(complete(table, options)).rejects.toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringMatching(message),
    });
  });
});

describe('on a map', () => {
  const height = ([i, j]) => Math.sin(i / 7) + Math.cos(j / 6);
  const inHole = ([i, j]) => i % 9 < 3 && j % 8 < 3;
  async function missesOf(value, kinds) {
    const truth = tensorOf([40, 40], value);
    const input = damaged(truth, inHole);
    const { data, report } = await complete(input, { kinds });
    expect(report.table).toBeUndefined();
    return {
      fills: fillsOf([...data], input.data),
      misses: fillsOf(
        [...data].map((x, at) => x - truth.data[at]),
        input.data,
      ),
    };
  }

  test('classes are not averaged', async () => {
    const { fills, misses } = await missesOf((at) => [95, 11, 41, 21][Math.floor(height(at) + 2)], 'class');
    expect(new Set(fills)).toEqual(new Set([11, 21, 41, 95]));
    expect(misses.filter(Boolean).length / misses.length).toBeLessThan(0.15);
  });

  test('angles wrap', async () => {
    const { misses } = await missesOf((at) => turn(40 * height(at)), 'angle');
    expect(Math.max(...misses.map((miss) => Math.abs(turn(miss + 180) - 180)))).toBeLessThan(15);
  });

  test('counts are whole', async () => {
    const { fills } = await missesOf((at) => Math.round(Math.max(9 * height(at), 0)), 'count');
    expect(fills.every((count) => Number.isInteger(count) && count >= 0)).toBe(true);
  });
});

test('a stack of maps in different units is filled each on its own scale', async () => {
  const [levels, sizes] = [
    [15, 101_300, 0.01],
    [5, 700, 0.002],
  ];
  const truth = tensorOf(
    [40, 36, 3],
    ([i, j, k]) => levels[k] + sizes[k] * Math.sin(i / (4 + k) + k) * Math.cos(j / 6),
  );
  const { data } = await complete(damaged(truth, 0.6));
  expect(Math.max(...data.map((value, at) => Math.abs(value - truth.data[at]) / sizes[at % 3]))).toBeLessThan(0.25);
});
