/**
 * The ids that an entry was made from: what its call declared, the keys that its callback read, and all that those keys'
 * values were made from. An invalidation of any of them drops the entry.
 */
export interface MadeFrom {
  readonly ids: readonly string[];
  /** A hex digit of `Mark` bits for each id. Empty if every id has the mark `PLAIN`, as in all that Varve 0.2 stored. */
  readonly marks: string;
}

/** How an entry came by an id. An id with neither of the first two bits is a key that was only read. */
export const Mark = {
  /** The entry's own call declared the id. */
  declared: 1,
  /** The id was declared for something that the entry was made from. */
  inherited: 2,
  /** If the id is a key, what that key's entry was made from may be missing here. So the entry goes when that one does. */
  open: 4,
  /** The id is open because the list was too long to take in what lies beneath the id. */
  cut: 8,
} as const;

/** The mark of a declared id of which the cache knew nothing, such as the name of a table. */
const PLAIN = Mark.declared | Mark.open;

export const NOTHING: MadeFrom = { ids: [], marks: '' };

/** Lists of up to this many ids are searched, and longer lists get a Map. */
const MOST_SEARCHED = 16;
const places = new WeakMap<MadeFrom, ReadonlyMap<string, number>>();

export function madeFromOf(marks: ReadonlyMap<string, number>): MadeFrom {
  const digits = [...marks.values()];
  const isPlain = digits.every((mark) => mark === PLAIN);
  return { ids: [...marks.keys()], marks: isPlain ? '' : digits.map((mark) => mark.toString(16)).join('') };
}

export function markAt({ marks }: MadeFrom, index: number): number {
  return marks === '' ? PLAIN : Number.parseInt(marks[index], 16);
}

/** The ids that have any of the bits of `mark`. */
export function idsMarked(madeFrom: MadeFrom, mark: number): string[] {
  return madeFrom.ids.filter((_, index) => markAt(madeFrom, index) & mark);
}

/** The ids that were declared for the entry or anywhere beneath it. These are the ids that `reconcile` looks at. */
export function declaredIds(madeFrom: MadeFrom): string[] {
  return idsMarked(madeFrom, Mark.declared | Mark.inherited);
}

export function isCut({ marks }: MadeFrom): boolean {
  return /[89a-f]/.test(marks);
}

/** Whether any invalidation that reaches `part` reaches `whole` too: `whole` has every id, and relies on the same links. */
export function covers(whole: MadeFrom | undefined = NOTHING, part: MadeFrom): boolean {
  if (whole === part) return true;
  return part.ids.every((id, index) => {
    const place = whole.ids[index] === id ? index : placeOf(id, whole);
    return place >= 0 && (markAt(part, index) & Mark.open) <= (markAt(whole, place) & Mark.open);
  });
}

function placeOf(id: string, madeFrom: MadeFrom): number {
  const { ids } = madeFrom;
  if (ids.length <= MOST_SEARCHED) return ids.indexOf(id);
  const map = places.get(madeFrom) ?? new Map(ids.map((each, index) => [each, index]));
  places.set(madeFrom, map);
  return map.get(id) ?? -1;
}
