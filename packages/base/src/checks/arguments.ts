import { AsyncResource } from 'node:async_hooks';
import { quote, VarveError } from '../errors/error.ts';
import { MAX_NAME_BYTES } from './sizes.ts';

const FLAGS = ['allGenerations', 'dryRun', 'force', 'maintenance', 'readOnly'];

/** Describes any value that a caller passed, for use in an error message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function' || typeof value === 'symbol') return `a ${typeof value}`;
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'an array' : `an instance of ${value.constructor?.name ?? 'Object'}`;
}

export function invalid(what: string, expected: string, value: unknown): VarveError {
  return new VarveError('InvalidArgument', `${what} must be ${expected}, but is ${describe(value)}.`);
}

export function checkInteger(what: string, value: unknown, least = 0): asserts value is number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return;
  throw invalid(what, `a safe integer of at least ${least}`, value);
}

export function checkFrontier(what: string, value: unknown): asserts value is number {
  if (value === Infinity || (Number.isSafeInteger(value) && (value as number) >= 0)) return;
  throw invalid(what, 'a safe integer of at least 0, or Infinity', value);
}

export function checkSize(what: string, bytes: number, limitBytes: number): void {
  if (bytes <= limitBytes) return;
  throw new VarveError(
    'LimitExceeded',
    `${what} takes ${bytes} bytes, and the limit is ${limitBytes}. Make it smaller.`,
  );
}

/** Lone surrogates are refused because UTF-8 turns them all into one character, and distinct texts would collide. */
export function checkText(what: string, value: unknown, limitBytes: number): asserts value is string {
  if (typeof value !== 'string') throw invalid(what, 'a string', value);
  if (value.length * 3 > limitBytes) checkSize(what, Buffer.byteLength(value), limitBytes);
  if (!value.isWellFormed()) throw invalid(what, 'Unicode text without lone surrogates', value);
}

/** Checks that a name is non-empty text without NUL, which Postgres cannot store. */
export function checkName(what: string, value: unknown): asserts value is string {
  checkText(what, value, MAX_NAME_BYTES);
  if (value === '' || value.includes('\0')) throw invalid(what, 'a non-empty string without NUL', value);
}

export function checkFunction(what: string, value: unknown): void {
  if (typeof value !== 'function') throw invalid(what, 'a function', value);
}

/** Copies an iterable into an array. A string is refused, since its caller meant a list of one string. */
export function toList<T>(what: string, items: Iterable<T>): T[] {
  if (typeof items === 'object' && items !== null && Symbol.iterator in items) return [...items];
  throw invalid(what, 'an array or another iterable', items);
}

export function checkObject(what: string, value: unknown): void {
  if (typeof value !== 'object' || value === null || Symbol.iterator in value) throw invalid(what, 'an object', value);
}

/** Refuses options that are not `allowed`, and checks the types of the options that many calls share. */
export function checkOptions(options: unknown, allowed: readonly string[], what = 'The options'): void {
  if (options instanceof AbortSignal) throw invalid(what, 'an object such as { signal }', options);
  checkObject(what, options);
  for (const name in options as object) {
    const value = (options as Record<string, unknown>)[name];
    if (value === undefined) continue;
    if (!allowed.includes(name)) {
      throw new VarveError('InvalidArgument', `${what} cannot have ${quote(name)}, only ${allowed.join(', ')}.`);
    }
    if (name === 'signal' && typeof Object(value).addEventListener !== 'function')
      throw invalid(name, 'an AbortSignal', value);
    if (name === 'onError' || name === 'onProgress') checkFunction(name, value);
    if (FLAGS.includes(name) && typeof value !== 'boolean') throw invalid(name, 'true or false', value);
  }
}

/** Checks the options of a call whose only option is a signal, and returns the signal. */
export function signalOf(options: { readonly signal?: AbortSignal }): AbortSignal | undefined {
  checkOptions(options, ['signal']);
  return options.signal;
}

/**
 * Makes a user's callback always run in the async context of this call. The callback then sees the `AsyncLocalStorage`
 * values of the request that supplied it, and never those of another request.
 */
export function inThisContext<A extends unknown[], R>(callback: (...args: A) => R): (...args: A) => R {
  const resource = new AsyncResource('varve');
  return (...args): R => resource.runInAsyncScope(callback, undefined, ...args);
}
