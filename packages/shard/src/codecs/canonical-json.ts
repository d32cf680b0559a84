import { invalid } from '@varve/base';

/**
 * JSON with each object's properties sorted, so that equal values give equal text. A property that is undefined is
 * left out, and -0 is 0. Whatever else JSON would change or lose is refused.
 */
export function canonicalJson(value: unknown): string {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null || Number.isFinite(value)) {
    return JSON.stringify(value);
  }
  if (Array.isArray(value)) return `[${Array.from(value, canonicalJson).join(',')}]`;
  const prototype = typeof value === 'object' && Object.getPrototypeOf(value);
  if (prototype !== null && (prototype === false || Object.getPrototypeOf(prototype) !== null)) {
    throw invalid(
      'Every part of a JSON value',
      'null, a boolean, a finite number, a string, an array or a plain object',
      value,
    );
  }
  const record = value as Record<string, unknown>;
  let text = '';
  for (const name of Object.keys(record).sort()) {
    if (record[name] !== undefined) text += `,${JSON.stringify(name)}:${canonicalJson(record[name])}`;
  }
  return `{${text.slice(1)}}`;
}
