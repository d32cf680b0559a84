import type { Host } from '@varve/base';
import { isCut } from '../entries/made-from.ts';
import type { Origin } from './inputs.ts';
import { RecentMap } from './recent-map.ts';

/** A value that keeps other results from being stored is remembered for this long, since nothing else may ever replace it. */
const OBSTRUCTS_MS = 10_000;

/**
 * What the last value of a key was made from, if that value was given out and the cache no longer has it, or never did.
 * A caller may still hold the value, and go on to declare its key for a result or a `set`.
 */
export class GoneValues {
  readonly #host: Host;
  readonly #values = new RecentMap<Origin & { readonly untilMs: number }>(({ madeFrom }) => madeFrom?.ids ?? []);

  constructor(host: Host) {
    this.#host = host;
  }

  get(key: string): Origin | undefined {
    const value = this.#values.get(key);
    return value && value.untilMs > this.#host.elapsedMs() ? value : undefined;
  }

  /** A stale value is not replaced: the callers who got the stale one are still at work when the fresh one comes. */
  add(key: string, { madeFrom, staleSince }: Origin): void {
    const isStale = staleSince !== undefined;
    if (!isStale && this.#isStale(key)) return;
    const obstructs = isStale || !madeFrom || isCut(madeFrom);
    const untilMs = obstructs ? this.#host.elapsedMs() + OBSTRUCTS_MS : Infinity;
    if (obstructs || madeFrom.ids.length > 0) this.#values.set(key, { madeFrom, staleSince, untilMs });
    else this.#values.delete(key);
  }

  /** The key has a new entry, or has been invalidated. */
  forgetUnlessStale(key: string): void {
    if (!this.#isStale(key)) this.#values.delete(key);
  }

  /** The key is being asked for again, so callers from now on have a newer value. */
  forgetIfStale(key: string): void {
    if (this.#isStale(key)) this.#values.delete(key);
  }

  #isStale(key: string): boolean {
    return this.get(key)?.staleSince !== undefined;
  }
}
