import { inspect } from 'node:util';
import { asBuffer } from '@varve/shard/codecs';
import { escapeControls, showText } from './text.ts';

function inspected(value: unknown): string {
  const limits = { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: Infinity };
  return inspect(value, { ...limits, compact: true });
}

/** A decoded key or value for `JSON.stringify`. What JSON lacks is tagged, and never dropped or changed silently. */
export function toJson(value: unknown, ancestors = new Set<unknown>()): unknown {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return value;
  if (typeof value === 'bigint') return { $bigint: String(value) };
  if (value instanceof Uint8Array) return { $hex: asBuffer(value).toString('hex') };
  const isPlain = typeof value === 'object' && [Object.prototype, null].includes(Object.getPrototypeOf(value));
  if ((!isPlain && !Array.isArray(value)) || ancestors.has(value)) return { $text: inspected(value) };
  ancestors.add(value);
  const json = Array.isArray(value)
    ? Array.from(value, (element) => toJson(element, ancestors))
    : Object.fromEntries(Object.entries(value as object).map(([name, each]) => [name, toJson(each, ancestors)]));
  ancestors.delete(value);
  return json;
}

/** Undoes `toJson` for an element of a tuple. */
export function fromJson(json: unknown): unknown {
  const { $bigint, $hex } = Object(json);
  if (typeof $bigint === 'string') return BigInt($bigint);
  return (typeof $hex === 'string' && parseHex(`0x${$hex}`)) || json;
}

export function parseHex(text: string): Buffer | undefined {
  return /^0x([0-9a-f]{2})*$/i.test(text) ? Buffer.from(text.slice(2), 'hex') : undefined;
}

/** On one line: JSON, or `0x…` for bytes. */
export function showValue(value: unknown): string {
  if (value instanceof Uint8Array) return `0x${asBuffer(value).toString('hex')}`;
  return escapeControls(JSON.stringify(toJson(value)));
}

export function showKey(key: unknown): string {
  return typeof key === 'string' ? showText(key) : showValue(key);
}
