import { checkFunction, ignore, inThisContext, invalid, quote, sleep, VarveError } from '@varve/base';
import type { EncodedRange, KeyedShard, KeyedView, Meta, Mutation, Row, ViewEvent } from '@varve/shard/keyed';
import { infoOf } from '../entries/dependencies.ts';
import {
  type Entry,
  type EntryInfo,
  generationIdOf,
  generationRange,
  inGeneration,
  parseEntry,
} from '../entries/entry.ts';
import { toIdsOrNull, union } from '../entries/staleness.ts';
import { delays } from '../tuning/tuning.ts';
import { Exclusions } from './exclusions.ts';
import { type Generation, olderThan, requireLive, revising } from './generations.ts';
import { appliedBy, Ledger } from './ledger.ts';
import { Selection, type Side } from './selection.ts';

/** Chooses what `carryOver` takes, or cancels it. */
export interface CarryOverOptions {
  /** Whether to take an entry. It is synchronous. Default: take those that have a fingerprint. */
  readonly keep?: ((key: string, info: EntryInfo) => boolean) | undefined;
  /** Cancels the call. */
  readonly signal?: AbortSignal | undefined;
}

/** The generation to copy into, and how large it may become. */
export interface Destination extends Pick<Generation, 'id' | 'label'> {
  readonly limitBytes: number;
}

/**
 * Copies entries from the live generation before `destination`, in one commit, and resolves to their keys.
 *
 * Processes that call this together take turns if there is anything to download. The first process copies, and the
 * others find the copy done.
 */
export function carryOver(shard: KeyedShard, destination: Destination, options: CarryOverOptions): Promise<string[]> {
  if (options.keep !== undefined) checkFunction('keep', options.keep);
  const keep = options.keep && inThisContext(options.keep);
  shard.assertWritable();
  return shard.lifetime.cancellable('carry over', options.signal, async (signal) => {
    await shard.sync(signal);
    const calledAtTs = shard.upper;
    for (;;) {
      const source = sourceOf(shard, shard.meta, destination);
      if (!source) return [];
      const { carried } = requireLive(shard.meta, shard.name, destination);
      const { blobBytes, upper } = shard.storage.footprint(generationRange(source.id));
      const isDone = carried?.from === source.id && carried.ts >= Math.min(calledAtTs, upper);
      if (isDone && carried.byDefault && !keep) return [];

      const takesTurns = blobBytes > 0 && !isDone;
      const copy = (): Promise<string[] | undefined> =>
        new Copy(shard, { source, destination, keep, isAwaited: takesTurns }).run(signal);
      const job = `carry over into ${destination.id}`;
      const keys = await (takesTurns ? shard.claims.run(job, copy, signal) : copy());
      if (keys) return keys;
      while (shard.claims.isTaken(job)) await sleep(shard.host, delays.carryOverPollMs, signal);
    }
  });
}

/** The generation to copy from, unless nothing may be copied. */
function sourceOf(shard: KeyedShard, meta: Meta, destination: Destination): Generation | undefined {
  const target = requireLive(meta, shard.name, destination);
  const source = olderThan(meta, target.id).findLast(({ retired }) => !retired);
  if (source && source.codec !== target.codec) {
    throw new VarveError(
      'CodecMismatch',
      `Generation ${quote(source.label)} of cache ${quote(shard.name)} has the codec ${quote(source.codec)}, and ` +
        `${quote(target.label)} has ${quote(target.codec)}, so its entries cannot be carried over. Compute them anew.`,
    );
  }
  // Varve 0.1 does not record what it invalidates, so nothing is copied into a generation that it registered.
  return target.knowsLedger && !new Exclusions(meta, target.id).isEverything ? source : undefined;
}

interface CopyRequest {
  readonly source: Generation;
  readonly destination: Destination;
  readonly keep: CarryOverOptions['keep'];
  /** Whether other processes may be waiting for this copy. If so it commits even if there is nothing to copy. */
  readonly isAwaited: boolean;
}

/** An entry of either generation. */
interface Placed {
  readonly row: Row;
  readonly entry: Entry;
  readonly side: Side;
}

/** One copy. A single view has both generations, so the commit applies only to the state that it was planned from. */
class Copy {
  readonly #shard: KeyedShard;
  readonly #request: CopyRequest;
  readonly #view: KeyedView<Placed>;
  readonly #selection = new Selection();
  /** Each entry's copy, or undefined if it is not kept. Attempts share the copies, so none is uploaded twice. */
  readonly #copies = new Map<Entry, Row | undefined>();
  #keys: string[] | undefined;

  constructor(shard: KeyedShard, request: CopyRequest) {
    this.#shard = shard;
    this.#request = request;
    const ranges = [request.source.id, request.destination.id].map((id) => generationRange(id));
    this.#view = shard.view({
      rangeOf: (): EncodedRange[] => ranges,
      parse: (row): Placed => {
        const side = generationIdOf(row.key) === request.source.id ? this.#selection.source : this.#selection.target;
        return { row, entry: parseEntry(row), side };
      },
      keyOf: ({ entry, side }): string => `${side === this.#selection.source ? 'source' : 'target'}/${entry.key}`,
      onEvent: (event): void => this.#onEvent(event),
      // The commit meets the same failure, and throws it.
      onError: ignore,
      limitBytes: Number.MAX_SAFE_INTEGER,
    });
  }

  /** Undefined if another generation has become the one to copy from. */
  async run(signal: AbortSignal): Promise<string[] | undefined> {
    try {
      await this.#view.open(signal);
      await this.#view.commit((mayTakeMore) => this.#plan(mayTakeMore), { signal });
      return this.#keys;
    } finally {
      await this.#view.close();
    }
  }

  #onEvent({ changes, cause }: ViewEvent<Placed>): void {
    if (cause === 'load') for (const { entry, side } of this.#view.entries.values()) side.put(entry.key, entry);
    for (const { before, after } of changes) {
      const { side, entry } = (after ?? before) as Placed;
      side.put(entry.key, after?.entry);
    }
  }

  #plan(mayTakeMore: boolean): Mutation | undefined {
    const { meta, upper } = this.#view;
    const { destination, keep, isAwaited } = this.#request;
    const source = sourceOf(this.#shard, meta, destination);
    this.#keys = undefined;
    if (source?.id !== this.#request.source.id) return undefined;

    const target = requireLive(meta, this.#shard.name, destination);
    const taken = this.#select(source, target, mayTakeMore);
    this.#keys = taken.map(({ key }) => key);
    if (taken.length === 0 && !isAwaited) return undefined;
    return {
      insert: taken.map((entry) => this.#copies.get(entry) as Row),
      retract: this.#keys.flatMap((key) => this.#selection.target.get(key)?.row ?? []),
      meta: revising(target, { carried: { from: source.id, ts: upper, byDefault: !keep } }),
    };
  }

  #select(source: Generation, target: Generation, mayTakeMore: boolean): Entry[] {
    const { meta } = this.#view;
    const ledger = Ledger.of(meta);
    const fromInbox = ledger.unabsorbed(this.#shard.invalidations.reading);
    const stale = toIdsOrNull(
      union([ledger.after(Math.min(appliedBy(source), appliedBy(target))), ...fromInbox.values()]),
    );
    if (!stale) return [];
    this.#selection[mayTakeMore ? 'choose' : 'revise']({
      stale,
      exclusions: new Exclusions(meta, target.id),
      nowMs: this.#shard.storeNowMs(),
      limitBytes: this.#request.destination.limitBytes,
      isWanted: (entry): boolean => this.#copyOf(entry) !== undefined,
    });
    return [...this.#selection.taken.values()];
  }

  /** Undefined if the entry is not wanted. */
  #copyOf(entry: Entry): Row | undefined {
    if (!this.#copies.has(entry)) {
      const { keep, destination } = this.#request;
      const isKept: unknown = keep
        ? keep(entry.key, infoOf(entry, this.#selection.source))
        : entry.fingerprint !== undefined;
      if (typeof Object(isKept).then === 'function') {
        Promise.resolve(isKept).catch(ignore);
        throw invalid("keep's result", 'true or false', isKept);
      }
      this.#copies.set(entry, isKept ? inGeneration(entry.row, destination.id) : undefined);
    }
    return this.#copies.get(entry);
  }
}
