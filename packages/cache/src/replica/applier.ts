import { ignore, KiB, MiB, type Task } from '@varve/base';
import type { KeyedShard, Meta } from '@varve/shard/keyed';
import { generationRange } from '../entries/entry.ts';
import { isEmpty } from '../entries/staleness.ts';
import { type Generation, generationById, lastInvalidation } from '../generations/generations.ts';
import { appliedBy, clearedIn, Ledger } from '../generations/ledger.ts';
import { delays } from '../tuning/tuning.ts';
import { type GenerationReplica, withGeneration } from './generation-replica.ts';

/** A generation with more than this length of ledger records to apply is assumed to be open in no process. */
const MOST_WAITING_LENGTH = 64 * KiB;
/** Spent records are removed with the next change to the ledger. More than this length gets a commit of its own. */
const MOST_SPENT_LENGTH = 4 * KiB;
/** Every commit begins by applying what is pending, so this write need do nothing itself. */
const APPLY_PENDING = { apply: ignore, isInternal: true };

/**
 * Moves invalidations for all generations along in the background, so that they do not pile up: from the inbox into the
 * ledger, and from there into this generation and into those that will not do it themselves. No answer of this
 * release depends on it, since `Freshness` hides whatever is still pending.
 */
export class Applier {
  readonly #shard: KeyedShard;
  readonly #own: Task;
  readonly #inbox: Task;
  readonly #others: Task;
  #isUrgent = false;
  #hasWritten = false;

  constructor(shard: KeyedShard, replica: GenerationReplica) {
    const neglected = (): Generation[] => neglectedIn(shard).filter(({ id }) => id !== replica.id);
    const add = (isDue: () => boolean, run: () => Promise<unknown>, runsOnClose = (): boolean => true): Task =>
      replica.scheduler.add({
        isDue: () => !shard.isGone && !shard.isReadOnly && isDue(),
        run,
        runsOnClose,
        retryMs: shard.timeoutMs,
      });
    const applyHere = async (): Promise<void> => {
      const isUrgent = this.#isUrgent || shard.lifetime.closing.aborted;
      this.#isUrgent = false;
      if (replica.pending.isDue && !replica.isRetired) await replica.queue.submit({ ...APPLY_PENDING, isUrgent });
      else if (await absorb(shard)) this.#wrote();
    };
    const applyToOthers = async (): Promise<void> =>
      this.#others.pause(((await applyTo(shard, neglected())) / MiB) * delays.applyPauseMsPerMib);
    this.#shard = shard;
    this.#own = add(() => replica.pending.isDue || isLittered(shard), applyHere);
    this.#inbox = add(
      () => absorbedIn(shard).length > 0,
      () => clear(shard),
    );
    // Loading another generation is slow, so only the process that made that due does it before it closes.
    this.#others = add(
      () => neglected().length > 0,
      applyToOthers,
      () => this.#hasWritten,
    );

    let seen: Meta | undefined;
    replica.observe(({ source }) => {
      const [before, { meta }] = [seen, replica.view];
      seen = meta;
      if (source && meta === before) return;
      if (source === 'own' && before && lastInvalidation(meta) > lastInvalidation(before)) this.#wrote();
      if (lastInvalidation(meta) === 0 && !replica.pending.isDue) return;
      this.#own.runWithin(delays.applySoonMs);
      this.#inbox.runWithin(delays.applyLaterMs);
      this.#others.runWithin(delays.applyLaterMs);
    });
  }

  /** A transaction of this process has committed. Moving its invalidation into the log wakes the other processes. */
  hurry(): void {
    this.#isUrgent = true;
    this.#own.runIn(0);
  }

  /** Adds ids to the ledger for a generation that is retired, and so has no commits of its own. */
  async record(ids: readonly string[]): Promise<void> {
    if (ids.length === 0) return;
    await this.#shard.editMeta((meta) => Ledger.of(meta).edits({ ids }));
    this.#wrote();
  }

  /** This process has added to the ledger. */
  #wrote(): void {
    this.#hasWritten = true;
    this.#inbox.runIn(0);
    this.#others.runWithin(delays.applySoonMs);
  }
}

/** Applies every pending invalidation to every generation, and empties inbox and ledger. `own` is already loaded. */
export async function applyEverywhere(
  shard: KeyedShard,
  signal: AbortSignal | undefined,
  own?: GenerationReplica,
): Promise<void> {
  await shard.sync(signal);
  if (shard.invalidations.reading.invalidations.length === 0 && lastInvalidation(shard.meta) === 0) return;
  await absorb(shard, signal);
  // Invalidations that stay in the inbox are in the ledger all the same, and the next process clears them.
  await clear(shard).catch(ignore);
  await own?.view.sync(signal);
  if (own?.pending.isDue) await own.queue.submit({ ...APPLY_PENDING, isUrgent: true });
  await applyTo(shard, Ledger.of(shard.meta).laggards(), signal);
  await shard.sync(signal);
  await absorb(shard, signal);
}

/** Moves the inbox's invalidations into the ledger, and drops what is spent. Resolves to whether there were any. */
async function absorb(shard: KeyedShard, signal?: AbortSignal): Promise<boolean> {
  let hasMoved = false;
  await shard.editMeta((meta) => {
    const inbox = shard.invalidations.reading;
    const ledger = Ledger.of(meta);
    const fromInbox = ledger.unabsorbed(inbox);
    hasMoved = fromInbox.size > 0;
    const edits = ledger.edits({ fromInbox, cleared: clearedIn(inbox) });
    return edits.length > 0 ? edits : undefined;
  }, signal);
  return hasMoved;
}

/** The tokens of the invalidations that are in the ledger, and were still in the inbox when it was last read. */
function absorbedIn({ invalidations: { reading: inbox }, meta }: KeyedShard): string[] {
  const absorbed = inbox.invalidations.length > 0 ? Ledger.of(meta).absorbedTokens : undefined;
  return inbox.invalidations.flatMap(({ token }) => (absorbed?.has(token) ? token : []));
}

async function clear(shard: KeyedShard): Promise<undefined> {
  const tokens = absorbedIn(shard);
  if (tokens.length > 0) await shard.invalidations.clear(tokens);
}

function isLittered({ invalidations: { reading: inbox }, meta }: KeyedShard): boolean {
  const ledger = Ledger.of(meta);
  const tokens = clearedIn(inbox).flatMap((number) => ledger.absorbed.get(number) ?? []);
  return ledger.spentLength + tokens.join().length > MOST_SPENT_LENGTH;
}

/** The generations that no process applies the ledger to: those of Varve 0.1, and those that are far behind. */
function neglectedIn({ meta }: KeyedShard): Generation[] {
  const ledger = Ledger.of(meta);
  return ledger
    .laggards()
    .filter((each) => ledger.lengthAfter(appliedBy(each)) > (each.knowsLedger ? MOST_WAITING_LENGTH : 0));
}

/** Loads these generations one by one, and applies the ledger to them. Resolves to the bytes downloaded. */
async function applyTo(shard: KeyedShard, generations: readonly Generation[], signal?: AbortSignal): Promise<number> {
  const failures: unknown[] = [];
  let bytes = 0;
  for (const { id } of generations) {
    const ledger = Ledger.of(shard.meta);
    const generation = generationById(shard.meta, id);
    if (generation?.retired !== false || isEmpty(ledger.after(appliedBy(generation)))) continue;
    bytes += shard.storage.footprint(generationRange(id)).blobBytes;
    const apply = (replica: GenerationReplica): Promise<void> =>
      replica.queue.submit({ ...APPLY_PENDING, isUrgent: true });
    // A generation that cannot be loaded must not hold up the others.
    await withGeneration(shard, generation, signal, apply).catch((error) => failures.push(error));
  }
  if (failures.length > 0) throw failures[0];
  return bytes;
}
