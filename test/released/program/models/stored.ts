import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { complete, completeTable, type Model } from 'dtnn';
import { level, LOG_TEXT } from '../second/support.js';
import { assertClose, assertFilled, assertHas, dtnn, observed } from '../support.js';
import { weightOf } from './support.js';

function stored(name: string): Model {
  const model = JSON.parse(readFileSync(`models/stored/${name}.json`, 'utf8'));
  assertHas(model, { format: 'dtnn-model', version: 1 });
  return model;
}

test('the model of a grid fills, with an error and intervals', async () => {
  const result = await complete(observed, { model: stored('grid'), interval: true });
  assertFilled(result);
  assertHas(result, { report: { estimatedRmse: Number }, interval: { level: 0.9 } });
});

test('the model of rows fills a number and a class', async () => {
  const table = [
    { height: 170.5, build: 'broad', weight: null },
    { height: 160.5, build: null, weight: weightOf(160.5, 'slim') },
  ];
  const { rows } = await completeTable(table, { model: stored('rows') });
  assertClose([Number(rows[0].weight)], [weightOf(170.5, 'broad')], 2);
  assert.equal(rows[1].build, 'slim');
});

test('the model of a series fills through the command', () => {
  assertHas(stored('series'), { engine: 'table' });
  writeFileSync('log.csv', LOG_TEXT);
  const lines = String(dtnn('complete log.csv --model models/stored/series.json -o -')).split('\n');
  assertClose([Number(lines[1 + 20].split(',')[1])], [level(20)], 0.5);
});
