import { KiB } from '@varve/base';
import type { Edits, Meta } from '@varve/shard/keyed';
import type { Entry } from '../entries/entry.ts';
import { declaredIds } from '../entries/made-from.ts';
import type { Staleness } from '../entries/note.ts';
import { isLive } from '../entries/removal.ts';
import { type Generation, liveGenerationsOf } from './generations.ts';

const PREFIX = 'barred/';
/** The record is stored in pieces, so that a commit rewrites little. A piece of this length takes no more keys. */
const PIECE_LENGTH = KiB;
/** Once the pieces together are longer than this, every entry is barred. */
const MOST_LENGTH = 64 * KiB;
const EVERYTHING = JSON.stringify({ keys: [], prefixes: [''], lives: [] } satisfies Piece);

interface Piece {
  readonly keys: readonly string[];
  readonly prefixes: readonly string[];
  /** The lists that `reconcile` was given. */
  readonly lives: readonly (readonly string[])[];
}

/**
 * What has been invalidated, deleted, cleared or reconciled away in one generation while another was live.
 *
 * Such a call removes only the entries that its own generation has at the time. The other generation may still have an
 * entry made from the earlier state, and `carryOver` must not copy that entry, however much later it is called.
 */
export class Barred {
  readonly #prefix: string;
  readonly #stored: [name: string, json: string][];
  readonly #keys: ReadonlySet<string>;
  readonly #prefixes: readonly string[];
  readonly #lives: readonly ReadonlySet<string>[];

  constructor(meta: Meta, generation: number) {
    this.#prefix = `${PREFIX}${generation}/`;
    this.#stored = [];
    for (let name = `${this.#prefix}0`; meta.has(name); name = this.#prefix + this.#stored.length) {
      this.#stored.push([name, meta.get(name) as string]);
    }
    const pieces = this.#stored.map(([, json]): Piece => JSON.parse(json));
    this.#keys = new Set(pieces.flatMap(({ keys }) => keys));
    this.#prefixes = pieces.flatMap(({ prefixes }) => prefixes);
    this.#lives = pieces.flatMap(({ lives }) => lives.map((live) => new Set(live)));
  }

  get isEverything(): boolean {
    return this.#prefixes.includes('');
  }

  equals(other: Barred | undefined): boolean {
    return other !== undefined && this.#stored.join() === other.#stored.join();
  }

  /** Whether the entry's key, or an id in its list, is barred. */
  bars({ key, madeFrom }: Entry): boolean {
    const isDead = this.#lives.some((live) => !isLive(key, declaredIds(madeFrom), live));
    return isDead || this.#hasPrefixOf(key) || [key, ...madeFrom.ids].some((id) => this.#keys.has(id));
  }

  /** The edits that add what these calls made stale. */
  adding(stale: readonly Staleness[]): Edits<string> {
    if (this.isEverything) return [];
    const isImplied = (live: ReadonlySet<string>): boolean =>
      this.#lives.some((earlier) => [...earlier].every((id) => live.has(id)));
    const added: Piece = {
      keys: [...new Set(stale.flatMap(({ keys = [] }) => keys))].filter((key) => !this.#keys.has(key)),
      prefixes: stale.flatMap(({ prefixes = [] }) => prefixes).filter((prefix) => !this.#hasPrefixOf(prefix)),
      lives: stale.flatMap(({ live }) => (live && !isImplied(new Set(live)) ? [live] : [])),
    };
    if (added.keys.length + added.prefixes.length + added.lives.length === 0) return [];

    const json = JSON.stringify(added);
    const length = this.#stored.reduce((sum, [, each]) => sum + each.length, json.length);
    if (length > MOST_LENGTH || added.prefixes.includes('')) {
      return [[`${this.#prefix}0`, EVERYTHING], ...this.#stored.slice(1).map(([name]) => [name, null] as const)];
    }
    const last = this.#stored.at(-1);
    if (!last || last[1].length >= PIECE_LENGTH) return [[this.#prefix + this.#stored.length, json]];
    return [[last[0], JSON.stringify(joined(JSON.parse(last[1]), added))]];
  }

  #hasPrefixOf(key: string): boolean {
    return this.#prefixes.some((prefix) => key.startsWith(prefix));
  }
}

/** The edits that bar what a commit makes stale in `generation`. The commit must include them. */
export function barring(meta: Meta, generation: number, stale: readonly Staleness[]): Edits<string> {
  if (stale.every(({ keys, prefixes, live }) => !keys?.length && !prefixes?.length && !live)) return [];
  // Nothing is barred in the only live generation: any generation registered later starts with no old entries.
  return liveGenerationsOf(meta).length > 1 ? new Barred(meta, generation).adding(stale) : [];
}

/** The edits that drop the barred keys of `retired`, and of the last live generation if only one remains. */
export function unbarring(meta: Meta, retired: readonly Generation[]): Edits<string> {
  const left = liveGenerationsOf(meta).filter(({ id }) => !retired.some((each) => each.id === id));
  const kept = left.length > 1 ? left.map(({ id }) => `${PREFIX}${id}/`) : [];
  return [...meta.keys()]
    .filter((name) => name.startsWith(PREFIX) && !kept.some((prefix) => name.startsWith(prefix)))
    .map((name) => [name, null]);
}

function joined(a: Piece, b: Piece): Piece {
  return { keys: [...a.keys, ...b.keys], prefixes: [...a.prefixes, ...b.prefixes], lives: [...a.lives, ...b.lives] };
}
