import { VarveError } from '@varve/base';
import { compareBuffers } from './bytes.ts';
import type { EncodedUpdate } from './part.ts';

export function addDiffs(a: number, b: number): number {
  const sum = a + b;
  if (Math.abs(sum) <= Number.MAX_SAFE_INTEGER) return sum;
  throw new VarveError(
    'DiffOverflow',
    `The diffs of one key would add up to more than ${Number.MAX_SAFE_INTEGER} in size. Use smaller diffs.`,
  );
}

export function compareUpdates(a: EncodedUpdate, b: EncodedUpdate): number {
  return compareBuffers(a.key, b.key) || compareBuffers(a.value, b.value) || a.ts - b.ts;
}

/** Sorts `updates`, sums the diffs of equal ones and drops zeros, all in place. */
export function consolidate(updates: EncodedUpdate[]): EncodedUpdate[] {
  updates.sort(compareUpdates);
  let kept = 0;
  for (let next = 0; next < updates.length; ) {
    const first = updates[next++];
    let { diff } = first;
    while (next < updates.length && compareUpdates(first, updates[next]) === 0) {
      diff = addDiffs(diff, updates[next++].diff);
    }
    if (diff !== 0) updates[kept++] = diff === first.diff ? first : { ...first, diff };
  }
  updates.length = kept;
  return updates;
}
