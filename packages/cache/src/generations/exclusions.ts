import { KiB } from '@varve/base';
import type { Edits, Meta } from '@varve/shard/keyed';
import type { Entry } from '../entries/entry.ts';
import { declaredIds } from '../entries/made-from.ts';
import { isLive } from '../entries/removal.ts';
import {
  bounded,
  EVERYTHING,
  isEmpty,
  isEverything,
  MOST_LENGTH,
  type Staleness,
  union,
} from '../entries/staleness.ts';
import { type Generation, liveGenerationsOf } from './generations.ts';

const PREFIX = 'barred/';
/** The set is stored in pieces, so that a commit rewrites little. A piece of this length takes no more keys. */
const PIECE_LENGTH = KiB;

/**
 * What has been invalidated, deleted, cleared or reconciled away in one generation while another was live.
 *
 * Such a call removes only the entries that its own generation has at the time. The other generation may still have an
 * entry made from the earlier state, and `carryOver` must not copy that entry, however much later it is called.
 */
export class Exclusions {
  readonly #prefix: string;
  readonly #pieces: [name: string, json: string][] = [];
  readonly #stale: Staleness;
  readonly #keys: ReadonlySet<string>;
  readonly #live: ReadonlySet<string> | undefined;

  constructor(meta: Meta, generation: number) {
    this.#prefix = `${PREFIX}${generation}/`;
    for (let name = `${this.#prefix}0`; meta.has(name); name = this.#prefix + this.#pieces.length) {
      this.#pieces.push([name, meta.get(name) as string]);
    }
    this.#stale = union(this.#pieces.map(([, json]) => decodePiece(json)));
    this.#keys = new Set(this.#stale.keys);
    this.#live = this.#stale.live && new Set(this.#stale.live);
  }

  get isEverything(): boolean {
    return isEverything(this.#stale);
  }

  equals(other: Exclusions | undefined): boolean {
    return other !== undefined && this.#pieces.join() === other.#pieces.join();
  }

  /** Whether the entry's key, or an id in its list, is excluded. */
  has({ key, madeFrom }: Entry): boolean {
    const isDead = this.#live !== undefined && !isLive(key, declaredIds(madeFrom), this.#live);
    return isDead || this.#hasPrefixOf(key) || [key, ...madeFrom.ids].some((id) => this.#keys.has(id));
  }

  /** The edits that add what some calls made stale. */
  adding({ keys, prefixes, live }: Staleness): Edits<string> {
    const given = new Set(live);
    const news = {
      keys: keys?.filter((key) => !this.#keys.has(key)),
      prefixes: prefixes?.filter((prefix) => !this.#hasPrefixOf(prefix)),
      live: this.#stale.live?.every((id) => given.has(id)) ? undefined : live,
    };
    if (this.isEverything || isEmpty(news)) return [];
    const room = this.#pieces.reduce((left, [, json]) => left - json.length, MOST_LENGTH.exclusions as number);
    if (isEverything(bounded(news, room))) {
      const others = this.#pieces.slice(1).map(([name]) => [name, null] as const);
      return [[`${this.#prefix}0`, encodePiece(EVERYTHING)], ...others];
    }
    const last = this.#pieces.at(-1);
    if (!last || last[1].length >= PIECE_LENGTH) return [[this.#prefix + this.#pieces.length, encodePiece(news)]];
    return [[last[0], encodePiece(union([decodePiece(last[1]), news]))]];
  }

  #hasPrefixOf(key: string): boolean {
    return this.#stale.prefixes?.some((prefix) => key.startsWith(prefix)) === true;
  }
}

/** The edits that exclude what a commit makes stale in `generation`. The commit must include them. */
export function excluding(meta: Meta, generation: number, stale: readonly Staleness[]): Edits<string> {
  // Nothing is excluded in the only live generation: any generation registered later starts with no old entries.
  if (stale.every(isEmpty) || liveGenerationsOf(meta).length <= 1) return [];
  return new Exclusions(meta, generation).adding(union(stale));
}

/** The edits that drop the exclusions of `retired`, and of the last live generation if only one remains. */
export function droppingExclusions(meta: Meta, retired: readonly Generation[]): Edits<string> {
  const left = liveGenerationsOf(meta).filter(({ id }) => !retired.some((each) => each.id === id));
  const kept = left.length > 1 ? left.map(({ id }) => `${PREFIX}${id}/`) : [];
  return [...meta.keys()]
    .filter((name) => name.startsWith(PREFIX) && !kept.some((prefix) => name.startsWith(prefix)))
    .map((name) => [name, null]);
}

function encodePiece({ keys = [], prefixes = [], live }: Staleness): string {
  return JSON.stringify({ keys, prefixes, lives: live ? [live] : [] });
}

function decodePiece(json: string): Staleness {
  const { keys, prefixes, lives } = JSON.parse(json);
  return union([{ keys, prefixes }, ...lives.map((live: string[]) => ({ live }))]);
}
