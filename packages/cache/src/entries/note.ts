import type { Entry, RemovalCause } from './entry.ts';
import { bounded, EVERYTHING, isEmpty, MOST_LENGTH, type Staleness, union } from './staleness.ts';

/**
 * What a commit tells the other processes of its generation. Its updates cannot show what went stale for a
 * computation under way, which has no entry yet. A note lives in the log only, so notes do not pile up; a process that
 * has missed log entries assumes the worst.
 */
export interface Note extends Staleness {
  /** If the commit applied pending invalidations, the note without them. Most processes have acted on those already. */
  readonly calls?: Staleness | undefined;
  /** Why the commit removed the entries that had not expired, and that the rest of the note does not name. */
  readonly cause?: RemovalCause | undefined;
  /** The keys that the commit both set and evicted. They are in `keys`, so that no older result is stored under them. */
  readonly evicted?: readonly string[] | undefined;
}

type StoredNote = Note & { readonly generation: number };

/** `applied` is what the commit removes for pending invalidations. Undefined if there is nothing to tell. */
export function encodeNote(
  generation: number,
  calls: readonly Staleness[],
  {
    applied,
    hasEvicted,
    evicted = [],
  }: { applied?: Staleness | undefined; hasEvicted?: boolean; evicted?: readonly string[] } = {},
): string | undefined {
  const stale = [...calls, { keys: evicted }];
  const summary = (sets: readonly Staleness[]): Staleness => bounded(union(sets), MOST_LENGTH.note);
  const whole = summary(applied ? [applied, ...stale] : stale);
  if (isEmpty(whole) && !hasEvicted) return undefined;
  const isInvalidation = applied || stale.some(({ dependencies, live }) => dependencies || live);
  const causeOfCalls = isInvalidation ? 'invalidated' : calls.length > 0 ? 'deleted' : 'evicted';
  const namesNoKeys = whole === EVERYTHING || applied?.prefixes;
  const cause = namesNoKeys ? causeOfCalls : hasEvicted ? 'evicted' : undefined;
  const note: StoredNote = {
    generation,
    ...(namesNoKeys ? EVERYTHING : whole),
    calls: applied && summary(stale),
    cause,
    evicted: evicted.length > 0 && !namesNoKeys ? evicted : undefined,
  };
  return JSON.stringify(note);
}

/** Undefined if there is no note, or if it is for another generation. */
export function decodeNote(generation: number, json: string | undefined): Note | undefined {
  const note: StoredNote | undefined = json === undefined ? undefined : JSON.parse(json);
  if (note?.generation !== generation) return undefined;
  // Varve 0.2 also lists the entries that it evicted or swept under `dependencies`, but not under `keys`.
  const invalidatedOf = ({ keys, dependencies }: Staleness): Staleness => {
    const inKeys = new Set(dependencies?.length ? keys : []);
    return { dependencies: dependencies?.filter((id) => inKeys.has(id)) };
  };
  return { ...note, ...invalidatedOf(note), calls: note.calls && { ...note.calls, ...invalidatedOf(note.calls) } };
}

/** Says why a commit with this note, made by the time `nowMs`, removed an entry. */
export function causesIn(note: Note | undefined, nowMs: number): (entry: Entry) => RemovalCause {
  const [invalidated, deleted] = [new Set(note?.dependencies), new Set(note?.keys)];
  const evicted = new Set(note?.evicted);
  // A note that was too long has the empty prefix and no `keys`.
  const prefixes = note?.keys ? note.prefixes : undefined;
  return ({ key, expiresAtMs = Infinity }) => {
    if (evicted.has(key)) return 'evicted';
    if (invalidated.has(key) || (note?.live && deleted.has(key))) return 'invalidated';
    if (deleted.has(key) || prefixes?.some((prefix) => key.startsWith(prefix))) return 'deleted';
    return expiresAtMs <= nowMs ? 'expired' : (note?.cause ?? 'unknown');
  };
}
