import { malformed } from '../../../support/refusals.js';

// Python's JSON has NaN and Infinity, integers of any size, and tells 1.0 from 1. JavaScript's has none of that.

/** A number whose spelling would not survive `JSON.parse`. */
export class Literal {
  constructor(readonly text: string) {}
}

export type Json = null | boolean | number | string | Literal | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json | undefined;
}

/** Between text and values, a literal is an object with this one key. */
const KEY = '#literal';
const TOKEN = /"(?:[^"\\]|\\.)*"|-?(?:Infinity|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)|NaN/g;
const WRAPPED = new RegExp(`\\{\\s*"${KEY}": "([^"]*)"\\s*\\}`, 'g');

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Literal);
}

export function objectIn(value: Json | undefined): JsonObject {
  return isObject(value) ? value : {};
}

/** NaN for what is not a number. */
export function numberIn(value: Json | undefined): number {
  return value instanceof Literal ? Number(value.text) : typeof value === 'number' ? value : NaN;
}

export function parseJson(bytes: Uint8Array, name: string): JsonObject {
  const wrap = (token: string): string =>
    token.startsWith('"') || JSON.stringify(Number(token)) === token ? token : `{"${KEY}":"${token}"}`;
  const unwrap = (_: string, value: unknown): unknown =>
    isObject(value) && typeof value[KEY] === 'string' ? new Literal(value[KEY]) : value;
  let document: unknown;
  try {
    document = JSON.parse(new TextDecoder().decode(bytes).replace(TOKEN, wrap), unwrap);
  } catch {
    throw malformed(`${name} is not valid JSON.`);
  }
  if (!isObject(document)) throw malformed(`${name} does not hold a JSON object.`);
  return document;
}

export function formatJson(document: JsonObject): Uint8Array {
  const wrap = (_: string, value: unknown): unknown => (value instanceof Literal ? { [KEY]: value.text } : value);
  // Zarr 2 reads its metadata as ASCII.
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const text = JSON.stringify(document, wrap, 2).replace(WRAPPED, '$1');
  return new TextEncoder().encode(text.replace(/[\u0080-\uffff]/g, escape));
}
