import { DependencyIndex, type Entries, reach } from '../entries/dependencies.ts';
import { type Entry, sameInAnyGeneration } from '../entries/entry.ts';

/** The two generations of a `carryOver` at one time, and what it may take. */
export interface Selection {
  /** The entries of the earlier generation, and of this one, by key. */
  readonly source: ReadonlyMap<string, Entry>;
  readonly target: ReadonlyMap<string, Entry>;
  /** Ids that have been invalidated in either generation, although it may still have what they reach. */
  readonly stale: readonly string[];
  readonly isBarred: (entry: Entry) => boolean;
  readonly isWanted: (entry: Entry) => boolean;
  readonly isExpired: (entry: Entry) => boolean;
  readonly roomBytes: number;
}

/**
 * The entries of the source to copy. Every key that one of them depends on is copied too, or is in the target with the
 * very same bytes, or is no key of the source. So an invalidation reaches a copy whenever it would reach the original.
 */
export function select(selection: Selection): Entry[] {
  const { source, target, stale, isBarred, isWanted, isExpired, roomBytes } = selection;
  const [from, into] = [entriesOf(source), entriesOf(target)];
  const invalidated = reach(from, stale);
  const taken: Entry[] = [];
  const leftBehind: string[] = [];
  let room = roomBytes;
  for (const entry of source.values()) {
    const present = target.get(entry.id);
    const isGood = !invalidated.has(entry.id) && !isExpired(entry) && !isBarred(entry);
    if (isGood && present && sameInAnyGeneration(present.row, entry.row)) continue;
    // What was made from an expired entry must still be reached through that entry.
    const isFree = !present || (isExpired(present) && [...into.dependentsOf(entry.id)].length === 0);
    if (isGood && isFree && entry.row.bytes <= room && isWanted(entry)) {
      taken.push(entry);
      room -= entry.row.bytes;
    } else leftBehind.push(entry.id);
  }
  const broken = reach(from, leftBehind);
  return taken.filter(({ id }) => !broken.has(id));
}

function entriesOf(entries: ReadonlyMap<string, Entry>): Entries {
  const index = new DependencyIndex(() => entries.values());
  return {
    get: (key): Entry | undefined => entries.get(key),
    all: (): Iterable<Entry> => entries.values(),
    dependentsOf: (id): Iterable<Entry> => index.dependentsOf(id),
  };
}
