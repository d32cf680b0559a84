import type { Host } from '@varve/base';
import type { Entries } from '../entries/dependencies.ts';
import type { Entry } from '../entries/entry.ts';
import { isCut } from '../entries/made-from.ts';
import type { VisibleEntries } from '../entries/visible-entries.ts';
import { delays } from '../tuning/tuning.ts';
import { ByKey } from './by-key.ts';
import { type Computation, SUSPECT } from './computation.ts';
import { flatten, gather, Inputs, type Origin } from './inputs.ts';
import { joinPeers, type Peers } from './process.ts';
import { RecentMap } from './recent-map.ts';

/** A value that is no longer in the cache, and until when it counts. */
type GoneValue = Origin & { readonly untilMs: number };

/**
 * What the value of a declared key is made from. A caller may read a key first and then declare it, for a result or a
 * `set`. That read is in no callback, so every value of the key that the caller may hold counts: the entry, a computation
 * under way, and the last value that was given out and is not in the cache.
 */
export class Origins {
  readonly running = new ByKey<Computation>();
  readonly visible: VisibleEntries;
  /** The generation's id, once it is known. */
  generation = 0;
  readonly #host: Host;
  /** The handles of this cache in this process, through any of which the caller may have read. */
  readonly #peers: Peers<Origins>;
  readonly #gone = new RecentMap<GoneValue>({
    idsOf: ({ madeFrom }): readonly string[] | undefined => madeFrom?.ids,
  });

  constructor(cache: string, visible: VisibleEntries, host: Host) {
    this.visible = visible;
    this.#host = host;
    this.#peers = joinPeers(`origins/${cache}`, this);
  }

  close(): void {
    this.#peers.leave();
  }

  declare({ key, inputs }: Pick<Computation, 'key' | 'inputs'>, ids: Iterable<string>): void {
    for (const id of ids) {
      inputs.declared.add(id);
      const isShownHere = this.visible.get(id) !== undefined;
      for (const peer of id === key ? [] : this.#peers.all) {
        if (peer.generation !== this.generation) continue;
        const entry = peer === this || !isShownHere ? peer.visible.get(id) : undefined;
        if (entry && !entry.isDead) inputs.add(id, entry, peer === this ? 'shown' : 'guessed');
        else if (entry && entry.cause !== 'invalidated') inputs.add(id, { madeFrom: entry.madeFrom }, 'guessed');
        const gone = peer.goneValue(id);
        if (gone) inputs.add(id, gone, 'guessed');
        for (const other of peer.running.get(id)) if (other.hasStarted) inputs.add(id, other.inputs, 'guessed');
      }
    }
  }

  /** A key that the callback declared or missed may have an entry by now, which the callback has set or was handed. */
  lookAgain(computation: Computation): void {
    const { declared, missed } = computation.inputs;
    const read = computation.inputs.keysRead().add(computation.key);
    for (const key of new Set([...declared, ...missed])) {
      const entry = this.visible.get(key);
      if (read.has(key)) continue;
      if (declared.has(key)) this.declare(computation, [key]);
      else if (entry && !entry.isDead) computation.inputs.add(key, entry, 'shown');
    }
  }

  /** What a value that a caller sets is made from. `batch` has the entries that are set with it. */
  ofSet({ key, dependsOn }: Entry, batch: Pick<Entries, 'get'>): Origin {
    const inputs = new Inputs();
    for (const id of dependsOn) {
      const entry = id === key ? undefined : batch.get(id);
      if (entry) inputs.add(id, entry, 'read');
    }
    this.declare({ key, inputs }, dependsOn);
    const gathered = gather(inputs);
    const links = { get: (id: string): Entry | undefined => batch.get(id) ?? this.visible.get(id) };
    return {
      madeFrom: flatten(key, gathered, links, this.visible),
      expiresAtMs: gathered.expiresAtMs,
    };
  }

  goneValue(key: string): GoneValue | undefined {
    const value = this.#gone.get(key);
    return value && value.untilMs > this.#host.elapsedMs() ? value : undefined;
  }

  /** Remembers a value that is not in the cache. A stale value is not replaced, as its callers may still be at work. */
  remember(key: string, { madeFrom, staleSince }: Origin): void {
    const isStale = staleSince !== undefined;
    if (!isStale && this.#isStale(key)) return;
    const obstructs = isStale || !madeFrom || isCut(madeFrom);
    const untilMs = obstructs ? this.#host.elapsedMs() + delays.heldValueMs : Infinity;
    if (!obstructs && madeFrom.ids.length === 0) this.#gone.delete(key);
    else this.#gone.set(key, { madeFrom, staleSince: isStale ? SUSPECT : undefined, untilMs });
  }

  /**
   * Two calls compute one key, and the second may end before the first one's caller has its value and declares the key.
   * Only the second value is known by then, so the second takes in what the first was made from.
   */
  passOn(key: string, { madeFrom, staleSince }: Origin): void {
    if (staleSince !== undefined || !madeFrom?.ids.length) return;
    for (const { inputs } of this.running.get(key)) inputs.add(key, { madeFrom }, 'guessed');
  }

  /** Another process has written the key, but a caller here may have been given the earlier value a moment ago. */
  forgetSoon(key: string): void {
    const value = this.goneValue(key);
    if (value?.untilMs === Infinity)
      this.#gone.set(key, { ...value, untilMs: this.#host.elapsedMs() + delays.heldValueMs });
  }

  /** This handle has written the key, or the key has been invalidated. */
  forgetUnlessStale(key: string): void {
    if (!this.#isStale(key)) this.#gone.delete(key);
  }

  /** A `getOrCompute` of the key begins, so the callers from now on hold a newer value than the stale one. */
  asked(key: string): void {
    for (const peer of this.#peers.all) peer.forgetIfStale(key);
  }

  forgetIfStale(key: string): void {
    if (this.#isStale(key)) this.#gone.delete(key);
  }

  #isStale(key: string): boolean {
    return this.goneValue(key)?.staleSince !== undefined;
  }
}
