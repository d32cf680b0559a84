import { KiB } from '@varve/base';
import { type Entries, type Links, linksBeneath } from '../entries/dependencies.ts';
import { isCut, type MadeFrom, Mark, madeFromOf, markAt } from '../entries/made-from.ts';

/** An entry takes in this much of what its inputs were made from. Beyond that it relies on their entries, as links. */
const CAP_LENGTH = 4 * KiB;
/** An input that has no entry cannot be a link, so it is taken in whatever the cap, up to this many ids. */
const MOST_INHERITED_IDS = 4096;
const MOST_FOR_EACH_INPUT = 64;

/** What is known of a value or an error that the cache gave out. An entry is one. */
export interface Origin {
  /** Undefined if that was too much to keep track of. */
  readonly madeFrom: MadeFrom | undefined;
  readonly expiresAtMs?: number | undefined;
  /** If it is stale, the logical time after which it became so. */
  readonly staleSince?: number | undefined;
}

/**
 * How a value of a key came to count as an input.
 *
 * - `read`: the callback was given the value.
 * - `shown`: the key was declared while it had this value, which the caller may have read beforehand.
 * - `guessed`: the key was declared, and this value was on its way or has gone. It counts unless the callback reads the key.
 */
type Use = 'read' | 'shown' | 'guessed';

/** The entries of the handle that a value came through, if that is another handle. The value's links are among them. */
type Via = Links | undefined;

/** An input that is still being computed is another `Inputs`, so that it counts however the wait for it ends. */
export type Source = Origin | Inputs;

/** What one callback, or one `set`, has declared and read so far. */
export class Inputs {
  /** Set once the callback has ended. The callbacks that waited for this one then take it as their input. */
  origin: Origin | undefined;
  readonly declared = new Set<string>();
  readonly missed = new Set<string>();
  readonly sources = new Map<Source, { readonly key: string; readonly use: Use; readonly via: Via }>();

  add(key: string, source: Source, use: Use, via?: Via): void {
    if (!this.sources.has(source) || use === 'read') this.sources.set(source, { key, use, via });
  }

  /** The keys of which the callback has been given a value. */
  keysRead(): Set<string> {
    return new Set([...this.sources.values()].flatMap(({ key, use }) => (use === 'read' ? key : [])));
  }

  /** The finished values that count only because one of these keys was declared. */
  held(declared: readonly string[]): Input[] {
    const keys = new Set(this.sources.size > 0 ? declared : []);
    return [...this.sources].flatMap(([source, { key, use }]) => {
      const origin = 'sources' in source ? source.origin : source;
      return origin && keys.has(key) && use !== 'read' ? { key, use, origin } : [];
    });
  }

  clear(): void {
    for (const collection of [this.declared, this.missed, this.sources]) collection.clear();
  }
}

/** One finished input, directly of a callback or of a computation that the callback is waiting for. */
interface Input {
  readonly key: string;
  readonly use: Use;
  readonly origin: Origin;
  readonly via?: Via;
}

/** All that a callback's result is made from. */
export interface Gathered {
  /** The ids that were declared or read, with their marks. An id is open until a value of that key is known. */
  readonly marks: Map<string, number>;
  readonly inputs: Input[];
  /** The earliest expiry among the values of the keys that the callback itself declared. */
  readonly expiresAtMs: number;
  /** The earliest `staleSince` among the inputs, or Infinity. */
  readonly staleSince: number;
}

export function gather(root: Inputs): Gathered {
  const marks = new Map<string, number>();
  const inputs: Input[] = [];
  let expiresAtMs = Infinity;
  /** Each computation that is waited for, and the other handle that the wait goes through, if any. */
  const lists = new Map<Inputs, Via>([[root, undefined]]);
  for (const [list, listVia] of lists) {
    const { declared, missed, sources } = list;
    const isRoot = list === root;
    const read = list.keysRead();
    const known = new Set([...sources.values()].flatMap(({ key, use }) => (use === 'guessed' ? [] : key)));
    // Sorted, so that the same dependencies in another order are the same entry.
    for (const id of [...declared].sort()) {
      addMark(marks, id, (isRoot ? Mark.declared : Mark.inherited) | (known.has(id) ? 0 : Mark.open));
    }
    for (const key of [...missed, ...read]) addMark(marks, key, 0);
    for (const [source, { key, use, via = listVia }] of sources) {
      if (use === 'guessed' && read.has(key)) continue;
      const origin = 'sources' in source ? source.origin : source;
      if (origin) inputs.push({ key, use, origin, via });
      else if (!lists.has(source as Inputs)) lists.set(source as Inputs, via);
      const isBound = isRoot && declared.has(key) && (use === 'read' || !read.has(key));
      if (isBound) expiresAtMs = Math.min(expiresAtMs, origin?.expiresAtMs ?? Infinity);
    }
  }
  const staleSince = inputs.reduce((least, { origin }) => Math.min(least, origin.staleSince ?? Infinity), Infinity);
  return { marks, inputs, expiresAtMs, staleSince };
}

/**
 * The gathered ids, and each input's list. The gathered ids need no links yet, since their keys will be looked up again.
 * Another handle's list past the cap counts as unknown, since this handle may never hear that one of its links has gone.
 */
export function listsOf({ marks, inputs }: Gathered): (MadeFrom | undefined)[] {
  const closed = new Map(Array.from(marks, ([id, mark]) => [id, mark & ~Mark.open]));
  const lists = inputs.map(({ via, origin: { madeFrom } }) =>
    via && madeFrom && isCut(madeFrom) ? undefined : madeFrom,
  );
  return [madeFromOf(closed), ...lists];
}

/**
 * The list to store with a value of `ownKey`: the gathered ids, and what their values were made from, as far as the cap
 * allows. Undefined if some of those ids are unknown, or can neither be taken in nor be left to a link.
 * `entries` are the links as they will be when the value is stored, and `visible` has them before and between queued writes.
 */
export function flatten(
  ownKey: string,
  gathered: Gathered,
  entries: Pick<Entries, 'get'>,
  visible: Required<Links>,
): MadeFrom | undefined {
  const marks = new Map(gathered.marks);
  const inputs = [...gathered.inputs];
  const followed = new Set<string>();
  let roomLeft = CAP_LENGTH;
  let idsLeft = MOST_INHERITED_IDS + MOST_FOR_EACH_INPUT * inputs.length;
  for (const { key, origin, via } of inputs) {
    const { madeFrom } = origin;
    if (!madeFrom) return undefined;
    if (madeFrom.ids.length === 0) continue;
    // What is made from an entry past the cap is past the cap too, so that a long chain takes little room.
    const length = isCut(madeFrom) ? Infinity : newLength(madeFrom, marks, roomLeft);
    const link = length > Math.max(0, roomLeft) && key !== ownKey ? entries.get(key) : undefined;
    if (link && !link.isDead && link.standsFor(madeFrom) && (!via || hasSameLinks(madeFrom, visible, via))) {
      addMark(marks, key, Mark.open | Mark.cut);
      continue;
    }
    // The links of another handle's value are that handle's, and `entries` may have other entries under their keys.
    if (via && length === Infinity) return undefined;
    const sizeBefore = marks.size;
    if (length < Infinity) roomLeft -= length;
    for (const [index, id] of madeFrom.ids.entries()) {
      const mark = markAt(madeFrom, index);
      const links = mark & Mark.open ? [...new Set([entries.get(id) ?? [], visible.versionsOf(id)].flat())] : [];
      const beneath = links.length > 0;
      if (!beneath && mark & Mark.cut) return undefined;
      if (beneath && !followed.has(id)) for (const origin of links) inputs.push({ key: id, use: 'shown', origin });
      if (beneath) followed.add(id);
      const wasDeclared = mark & (Mark.declared | Mark.inherited);
      addMark(marks, id, (wasDeclared ? Mark.inherited : 0) | (beneath ? 0 : mark & Mark.open));
    }
    if (key !== ownKey) idsLeft -= marks.size - sizeBefore;
    if (idsLeft < 0) return undefined;
  }
  // An invalidation of the entry's own key drops it anyway. Only `reconcile` needs to know that the key was declared.
  if (!((marks.get(ownKey) ?? 0) & (Mark.declared | Mark.inherited))) marks.delete(ownKey);
  return madeFromOf(marks);
}

/** Whether two handles have the same links beneath a list, so that an invalidation takes the same way in both. */
function hasSameLinks(madeFrom: MadeFrom, entries: Links, others: Links): boolean {
  return [...linksBeneath(madeFrom, entries), ...linksBeneath(madeFrom, others)].every(({ key }) => {
    const other = others.get(key);
    return other !== undefined && entries.get(key)?.standsFor(other.madeFrom);
  });
}

function addMark(marks: Map<string, number>, id: string, mark: number): void {
  const both = (marks.get(id) ?? 0) | mark;
  marks.set(id, both & Mark.declared ? both & ~Mark.inherited : both);
}

/** The length that the ids would add to `marks`. The count ends once it is above `most`. */
function newLength({ ids }: MadeFrom, marks: ReadonlyMap<string, number>, most: number): number {
  let length = 0;
  for (const id of ids) {
    if (!marks.has(id)) length += id.length + 4;
    if (length > Math.max(0, most)) break;
  }
  return length;
}
