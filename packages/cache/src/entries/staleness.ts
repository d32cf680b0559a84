import { KiB, MiB } from '@varve/base';

/**
 * A set of ids and keys that have gone stale. A commit's note, the ledger, the inbox and a generation's exclusions each
 * store one, in a form of their own. All are bounded by one rule: a set that is too long becomes `EVERYTHING`.
 */
export interface Staleness {
  /** Keys that were deleted or invalidated. */
  readonly keys?: readonly string[] | undefined;
  /** Prefixes of keys that were cleared. The empty prefix also stands for "anything may have been invalidated". */
  readonly prefixes?: readonly string[] | undefined;
  /** The ids that were invalidated, and the keys of the entries that they reached. */
  readonly dependencies?: readonly string[] | undefined;
  /** Every id that is not in this list was invalidated. */
  readonly live?: readonly string[] | undefined;
}

export const EVERYTHING: Staleness = { prefixes: [''] };
export const NOT_STALE: Staleness = {};

/** How long each stored set may be, as JSON. The inbox's SQL functions have the ledger's bound. */
export const MOST_LENGTH = { note: 128 * KiB, exclusions: 64 * KiB, ledger: 4 * MiB } as const;

/** The set for an invalidation of these ids. Null, as the ledger and the inbox store it, is every id. */
export function ofIds(ids: readonly string[] | null): Staleness {
  return ids ? { dependencies: ids } : EVERYTHING;
}

/** The reverse of `ofIds`. */
export function toIdsOrNull(stale: Staleness): readonly string[] | null {
  return isEverything(stale) ? null : (stale.dependencies ?? []);
}

export function isEverything({ prefixes }: Staleness): boolean {
  return prefixes?.includes('') === true;
}

export function isEmpty({ keys, prefixes, dependencies, live }: Staleness): boolean {
  return !keys?.length && !prefixes?.length && !dependencies?.length && !live;
}

/** Whether anything was invalidated, and not only deleted. */
export function invalidates(stale: Staleness): boolean {
  return Boolean(stale.dependencies?.length || stale.live) || isEverything(stale);
}

export function union(sets: readonly Staleness[]): Staleness {
  if (sets.every(isEmpty)) return NOT_STALE;
  const [keys, prefixes, dependencies] = (['keys', 'prefixes', 'dependencies'] as const).map((field) => [
    ...new Set(sets.flatMap((each) => each[field] ?? [])),
  ]);
  const [first, ...others] = sets.flatMap(({ live }) => (live ? [new Set(live)] : []));
  return {
    keys,
    prefixes,
    dependencies,
    live: first && [...first].filter((id) => others.every((live) => live.has(id))),
  };
}

/** The set, or `EVERYTHING` if it takes more than `room` characters. */
export function bounded(stale: Staleness, room: number): Staleness {
  return JSON.stringify(stale).length <= room ? stale : EVERYTHING;
}
