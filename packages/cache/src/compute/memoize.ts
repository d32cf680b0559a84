import { checkFunction, checkOptions, invalid, quote, VarveError } from '@varve/base';
import { toIds } from '../entries/entry.ts';
import { keyOfCall } from '../values/call-key.ts';
import { COMPUTE_OPTIONS, type Compute, type ComputeOptions, checkComputeOptions } from './options.ts';

/** How a memoized function's results are keyed and stored. `A` is the list of its arguments. */
export interface MemoizeOptions<A extends unknown[]> extends Omit<ComputeOptions, 'dependsOn' | 'fingerprint'> {
  /** Returns plain data, such as an id, to key by in place of the arguments. */
  readonly key?: ((...args: A) => unknown) | undefined;
  /** The ids that a result rests on, or a function that gives them from the arguments. */
  readonly dependsOn?: Iterable<string> | ((...args: A) => Iterable<string>) | undefined;
  /** A result's fingerprint, or a function that gives it from the arguments. */
  readonly fingerprint?: string | ((...args: A) => string) | undefined;
}

/** A function that answers from the cache. */
export type Memoized<A extends unknown[], R> = ((...args: A) => Promise<R>) & {
  /** The key under which the function keeps this call, for `invalidate`, `delete` or `info`. */
  key(...args: A): string;
};

type GetOrCompute<R> = (key: string, compute: Compute<R>, options: ComputeOptions) => Promise<R>;

export function memoize<A extends unknown[], R>(
  getOrCompute: GetOrCompute<R>,
  name: string,
  fn: (...args: A) => R | PromiseLike<R>,
  options: MemoizeOptions<A>,
): Memoized<A, R> {
  // Making a key checks the name.
  keyOfCall(name, []);
  checkFunction('The function to memoize', fn);
  checkOptions(options, [...COMPUTE_OPTIONS, 'key']);
  const { key, dependsOn, fingerprint, ...rest } = options;
  if (key !== undefined) checkFunction('key', key);
  checkComputeOptions(rest);
  const ids = dependsOn === undefined || typeof dependsOn === 'function' ? undefined : toIds('dependsOn', dependsOn);
  const keyOf = (...args: A): string => keyOfCall(name, key ? [checked(key(...args))] : args);
  const fingerprintOf = (args: A): string | undefined =>
    typeof fingerprint === 'function' ? fingerprint(...args) : fingerprint;
  const call = async (...args: A): Promise<R> => {
    const [entryKey, entryFingerprint] = [keyOf(...args), fingerprintOf(args)];
    let hasReturned = false;
    const compute: Compute<R> = (context) => {
      // A refresh, or a call that has had to wait, begins later. By then the caller may have reused its arguments for another call.
      if (hasReturned && keyOf(...args) !== entryKey) throw argumentsChanged(name);
      // A fingerprint also follows what is outside the arguments, such as a schema's version. Its change is no mistake
      // of the caller's, but the result would not match the fingerprint that it is stored with.
      if (hasReturned && fingerprintOf(args) !== entryFingerprint) context.skipStore();
      return fn(...args);
    };
    const result = getOrCompute(entryKey, compute, {
      ...rest,
      dependsOn: typeof dependsOn === 'function' ? dependsOn(...args) : ids,
      fingerprint: entryFingerprint,
    });
    hasReturned = true;
    return result;
  };
  return Object.assign(call, { key: keyOf });
}

function argumentsChanged(name: string): VarveError {
  const message = `The arguments of ${quote(name)} changed between the call and its computation. Pass a copy of what you go on to change.`;
  return new VarveError('InvalidArgument', message);
}

/** Refuses undefined, because a `key` function that forgot to return would give every call the same key. */
function checked(key: unknown): unknown {
  if (key === undefined) throw invalid("What memoize's key function returns", 'plain data, such as an id', key);
  return key;
}
