import { InvalidArgumentError } from 'commander';
import type { Shard } from 'dtnn/node';

/** Turns a flag's text into its value. The library checks the ranges of its own options. */
export type Parser<Value> = (text: string) => Value;

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(inity)?$/i;

export function number(text: string): number {
  if (DECIMAL.test(text)) return Number(text);
  if (INFINITY.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  throw new InvalidArgumentError('It must be a number.');
}

export function numberOrText(text: string): number | string {
  if (/^nan$/i.test(text)) return NaN;
  return DECIMAL.test(text) || INFINITY.test(text) ? number(text) : text;
}

export function integer(text: string): number {
  if (!DECIMAL.test(text) || !Number.isSafeInteger(Number(text))) {
    throw new InvalidArgumentError('It must be a whole number.');
  }
  return Number(text);
}

function positive(parse: Parser<number>): Parser<number> {
  return (text) => {
    const value = parse(text);
    if (!(value > 0 && value < Infinity)) throw new InvalidArgumentError('It must be positive and finite.');
    return value;
  };
}

export const positiveNumber = positive(number);
export const positiveInteger = positive(integer);

export function countOrText(text: string): number | string {
  return DECIMAL.test(text) ? integer(text) : text;
}

/** `0.3` or `30%`, above 0 and below 1. */
export function share(text: string): number {
  const value = text.endsWith('%') ? number(text.slice(0, -1)) / 100 : number(text);
  if (!(value > 0 && value < 1)) throw new InvalidArgumentError('It must lie between 0 and 1, such as 0.3 or 30%.');
  return value;
}

/** `LOW,HIGH`. A side that is left out is infinite. */
export function interval(text: string): [number, number] {
  const sides = text.split(',').map((side) => side.trim());
  if (sides.length !== 2) throw new InvalidArgumentError('It must be two numbers with a comma between, such as 0,255.');
  const [low, high] = [sides[0] ? number(sides[0]) : -Infinity, sides[1] ? number(sides[1]) : Infinity];
  if (low > high) throw new InvalidArgumentError('The lower number comes first.');
  return [low, high];
}

export function oneOf<Choice extends string>(choices: readonly Choice[]): Parser<Choice> {
  return (text) => {
    const choice = choices.find((candidate) => candidate === text.toLowerCase());
    if (choice === undefined) throw new InvalidArgumentError(`Allowed choices are ${choices.join(', ')}.`);
    return choice;
  };
}

/** One item each time that the flag is given. Unlike `listOf`, it cannot take a decimal comma for two numbers. */
export function repeated<Item>(item: Parser<Item>): (text: string, earlier?: Item[] | false) => Item[] {
  return (text, earlier = false) => [...(earlier || []), item(text)];
}

/** Items with commas between. Repeating the flag adds to them. */
export function listOf<Item>(item: Parser<Item>): (text: string, earlier?: Item[] | false) => Item[] {
  return (text, earlier = false) => [...(earlier || []), ...text.split(',').map((part) => item(part.trim()))];
}

export function shard(text: string): Shard {
  const [number, count] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
  if (number < 1 || number > count) throw new InvalidArgumentError('It must be K/N, with K from 1 to N, such as 2/8.');
  return { number, count };
}
