import { ignore, KiB, MiB } from '@varve/base';
import type { KeyedShard, Meta } from '@varve/shard/keyed';
import { generationRange } from '../entries/entry.ts';
import { type Generation, generationById, lastInvalidation } from '../generations/generations.ts';
import { appliedBy, clearedIn, isEmpty, Ledger } from '../generations/ledger.ts';
import { Chore } from './chore.ts';
import { GenerationReplica } from './generation-replica.ts';

/** The process whose commit made a chore due runs it soon. Other processes wait longer, and step in if it dies. */
const SOON_MS = 250;
const LATER_MS = 10_000;
/** A generation with more than this length of ledger records to apply is assumed to be open in no process. */
const MOST_WAITING_LENGTH = 64 * KiB;
/** Spent records are removed with the next change to the ledger. More than this length gets a commit of its own. */
const MOST_SPENT_LENGTH = 4 * KiB;
/** After loading another generation, a process waits this long for each MiB before it does so again. */
const PAUSE_MS_PER_MIB = 1000;
/** Every commit begins by applying what is pending, so this write need do nothing itself. */
const APPLY_PENDING = { apply: ignore, isBackground: true };

/**
 * Moves invalidations for all generations along in the background, so that they do not pile up: from the inbox into the
 * ledger, and from there into this generation and into those that will not do it themselves. No answer of this
 * release depends on it, since `Pending` hides whatever is still waiting.
 */
export class Applier {
  readonly #shard: KeyedShard;
  readonly #own: Chore;
  readonly #inbox: Chore;
  readonly #others: Chore;

  constructor(shard: KeyedShard, replica: GenerationReplica) {
    const { report } = replica.options;
    const neglected = (): Generation[] => neglectedIn(shard).filter(({ id }) => id !== replica.id);
    const applyHere = async (): Promise<undefined> => {
      if (replica.pending.isDue && !replica.isRetired) await replica.queue.submit(APPLY_PENDING);
      else if (await absorb(shard)) this.wrote();
    };
    this.#shard = shard;
    this.#own = new Chore(shard, {
      report,
      isDue: (): boolean => replica.pending.isDue || isLittered(shard),
      run: applyHere,
    });
    this.#inbox = new Chore(shard, {
      report,
      isDue: (): boolean => absorbedIn(shard).length > 0,
      run: (): Promise<undefined> => clear(shard),
    });
    this.#others = new Chore(shard, {
      report,
      isDue: (): boolean => neglected().length > 0,
      run: async (): Promise<number> => ((await applyTo(shard, neglected())) / MiB) * PAUSE_MS_PER_MIB,
    });
    if (shard.isReadOnly) return;

    let seen: Meta | undefined;
    replica.observe((_, cause) => {
      const [before, { meta }] = [seen, replica.view];
      seen = meta;
      if (cause && meta === before) return;
      if (cause === 'own' && before && lastInvalidation(meta) > lastInvalidation(before)) this.wrote();
      if (lastInvalidation(meta) === 0 && !replica.pending.isDue) return;
      this.#own.schedule(SOON_MS);
      this.#inbox.schedule(LATER_MS);
      this.#others.schedule(LATER_MS);
    });
  }

  /** Called when this process has added to the ledger. */
  wrote(): void {
    this.#inbox.schedule(0);
    this.#others.schedule(SOON_MS);
  }

  /** Adds ids to the ledger for a generation that is retired, and so has no commits of its own. */
  async record(ids: readonly string[]): Promise<void> {
    if (ids.length === 0) return;
    await this.#shard.editMeta((meta) => Ledger.of(meta).edits({ ids }));
    this.wrote();
  }

  /** A process that lives only briefly still does what its own commits have made due. */
  async close(): Promise<void> {
    await this.#own.close(-1);
    await Promise.all([this.#inbox.close(LATER_MS), this.#others.close(SOON_MS)]);
  }
}

/** Applies every pending invalidation to every generation, and empties inbox and ledger. `own` is already loaded. */
export async function applyEverywhere(
  shard: KeyedShard,
  signal: AbortSignal | undefined,
  own?: GenerationReplica,
): Promise<void> {
  await shard.sync(signal);
  if (shard.inbox.posts.length === 0 && lastInvalidation(shard.meta) === 0) return;
  await absorb(shard, signal);
  // Posts that stay behind are in the ledger all the same, and the next process clears them.
  await clear(shard).catch(ignore);
  await own?.view.sync(signal);
  if (own?.pending.isDue) await own.queue.submit({ ...APPLY_PENDING, isUrgent: true });
  await applyTo(shard, Ledger.of(shard.meta).laggards(), signal);
  await shard.sync(signal);
  await absorb(shard, signal);
}

/** Moves the inbox's posts into the ledger, and drops what is spent. Resolves to whether there were any posts. */
async function absorb(shard: KeyedShard, signal?: AbortSignal): Promise<boolean> {
  let hasPosts = false;
  await shard.editMeta((meta) => {
    const { inbox } = shard;
    const ledger = Ledger.of(meta);
    const posts = ledger.unabsorbed(inbox);
    hasPosts = posts.size > 0;
    const edits = ledger.edits({ posts, cleared: clearedIn(inbox) });
    return edits.length > 0 ? edits : undefined;
  }, signal);
  return hasPosts;
}

/** The tokens of the posts that are in the ledger, and were still in the inbox when it was last read. */
function absorbedIn({ inbox, meta }: KeyedShard): string[] {
  const absorbed = inbox.posts.length > 0 ? Ledger.of(meta).absorbedTokens : undefined;
  return inbox.posts.flatMap(({ token }) => (absorbed?.has(token) ? token : []));
}

async function clear(shard: KeyedShard): Promise<undefined> {
  const tokens = absorbedIn(shard);
  if (tokens.length > 0) await shard.clearInbox(tokens);
}

function isLittered({ inbox, meta }: KeyedShard): boolean {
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
  for (const { id, label, codec } of generations) {
    const ledger = Ledger.of(shard.meta);
    const generation = generationById(shard.meta, id);
    if (generation?.retired !== false || isEmpty(ledger.after(appliedBy(generation)))) continue;
    bytes += shard.footprint(generationRange(id)).blobBytes;
    const replica = new GenerationReplica(shard, { label, codec, maxBytes: Number.MAX_SAFE_INTEGER, report: ignore });
    try {
      await replica.view.open(signal);
      if (replica.id === id) await replica.queue.submit({ ...APPLY_PENDING, isUrgent: true });
    } catch (error) {
      // A generation that cannot be loaded must not hold up the others.
      failures.push(error);
    } finally {
      await replica.close();
    }
  }
  if (failures.length > 0) throw failures[0];
  return bytes;
}
