import { KiB } from '@varve/base';

const MAX_NOTE_LENGTH = 128 * KiB;

/** What a commit made stale. Its updates cannot show that for a computation under way, which has no entry yet. */
export interface Staleness {
  /** Keys that were deleted or invalidated. */
  readonly keys?: readonly string[] | undefined;
  /** Prefixes of keys that were cleared. The empty prefix also stands for "anything may have been invalidated". */
  readonly prefixes?: readonly string[] | undefined;
  /** An id here that is also in `keys` was invalidated. Any other id is a link that the cache stopped keeping. */
  readonly dependencies?: readonly string[] | undefined;
  /** Every id that is not in this list was invalidated. */
  readonly live?: readonly string[] | undefined;
}

export const EVERYTHING: Staleness = { prefixes: [''] };

/**
 * Tells the other processes of a generation what has gone stale, even where no entry was hit. A note lives in the log
 * only, so notes do not pile up; a process that has missed log entries assumes the worst.
 *
 * `applied` is what the commit removed for pending invalidations, which most processes have acted on already. Those
 * processes read only the field `calls`, which repeats `stale` without `applied`.
 */
export function encodeNote(generation: number, stale: readonly Staleness[], applied?: Staleness): string | undefined {
  const whole = summary(applied ? [applied, ...stale] : stale);
  return whole && JSON.stringify({ generation, ...whole, calls: applied && (summary(stale) ?? {}) });
}

function summary(stale: readonly Staleness[]): Staleness | undefined {
  const [keys, prefixes, dependencies] = (['keys', 'prefixes', 'dependencies'] as const).map((field) =>
    stale.flatMap((each) => each[field] ?? []),
  );
  const live = stale.reduce((ids, each) => common(ids, each.live), undefined as Staleness['live']);
  if (keys.length + prefixes.length + dependencies.length === 0 && !live) return undefined;
  const all = { keys, prefixes, dependencies, live };
  return JSON.stringify(all).length <= MAX_NOTE_LENGTH ? all : EVERYTHING;
}

/** What a note says has gone stale, or undefined if the note is for another generation. */
export function decodeNote(generation: number, note: string, withApplied: boolean): Staleness | undefined {
  const decoded: Staleness & { generation: number; calls?: Staleness } = JSON.parse(note);
  if (decoded.generation !== generation) return undefined;
  return withApplied ? decoded : (decoded.calls ?? decoded);
}

function common(a: Staleness['live'], b: Staleness['live']): Staleness['live'] {
  if (!a || !b) return a ?? b;
  const inB = new Set(b);
  return a.filter((id) => inB.has(id));
}
