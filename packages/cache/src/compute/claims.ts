import { ignore } from '@varve/base';
import type { KeyedShard } from '@varve/shard/keyed';
import type { Entry } from '../entries/entry.ts';
import { ByKey } from '../freshness/by-key.ts';
import type { GenerationReplica } from '../replica/generation-replica.ts';
import type { Draft } from '../writes/draft.ts';
import { type ClaimRecord, ClaimRecords, digestOf, recordName, reviseRecord } from './claim-records.ts';

const CLAIM_MS = 3000;
const RENEW_MS = 750;
const TICK_MS = 125;
/** A key is computed unclaimed if its claim takes this long to commit. Ticks leave out this process's own stalls. */
const PATIENCE_TICKS = 24;
/** One commit claims at most this many keys, so that the other processes get a share of a long list of keys. */
const KEYS_IN_A_RECORD = 64;
/** After this many processes have had the key and stored nothing, the rest stop taking turns. */
const MOST_HOLDERS = 2;

interface Wanted {
  readonly key: string;
  isAnsweredBy(entry: Entry): boolean;
}

interface Want {
  readonly wanted: Wanted;
  readonly digest: string;
  readonly waitsUntilMs: number;
  /** The other processes' records that this want has waited for. */
  readonly holders: Set<string>;
  readonly decide: () => void;
  /** The name of this process's record that claims the key. */
  record?: string | undefined;
}

export interface Claim {
  /** Resolves when the answer has been stored, or else when this process is to compute, with a claim or without. */
  readonly decided: Promise<void>;
  /** Ends the claim, or the wait for one. It is committed no earlier than the writes queued before it. */
  release(): void;
}

/**
 * Decides which process of a fleet computes a key. Claims only save work: no answer is right or wrong because of one.
 *
 * A claim is committed through the cache's own log, so it is ordered with the results and needs no session of its own.
 * Its holder renews it while computing, and ends it in the commit that stores the result.
 */
export class Claims {
  readonly #shard: KeyedShard;
  readonly #replica: GenerationReplica;
  readonly #records = new ClaimRecords();
  /** Every want that is not decided yet. Each is also in `#unclaimed` or `#waiting`, or is about to be granted. */
  readonly #wants = new Set<Want>();
  readonly #unclaimed = new Set<Want>();
  readonly #waiting = new ByKey<Want>();
  /** This process's records, and the wants that each still claims. */
  readonly #held = new Map<string, Set<Want>>();
  #isClaiming = false;
  /** How long the commit of a claim has been in flight. */
  #claimTicks: number | undefined;
  #renewAtMs = 0;
  #tick: { readonly keepAlive: boolean; cancel(): void } | undefined;

  constructor(shard: KeyedShard, replica: GenerationReplica) {
    this.#shard = shard;
    this.#replica = replica;
    replica.observe(() => this.#wants.size > 0 && this.#readRecords());
  }

  /** Asks for a claim. A nested computation waits `timeoutMs` at most, as two processes could wait for each other. */
  want(name: string, wanted: Wanted, isNested: boolean): Claim | undefined {
    if (this.#mustDoWithout) return undefined;
    const { host, timeoutMs } = this.#shard;
    let decide: Want['decide'] = ignore;
    const decided = new Promise<void>((resolve) => {
      decide = resolve;
    });
    const waitsUntilMs = isNested ? host.elapsedMs() + timeoutMs : Infinity;
    const want = { wanted, digest: digestOf(this.#replica.id, name), waitsUntilMs, holders: new Set<string>(), decide };
    this.#readRecords();
    this.#wants.add(want);
    this.#place(want);
    this.#scheduleTick();
    return { decided, release: (): void => this.#release(want) };
  }

  close(): void {
    for (const want of this.#wants) this.#decide(want);
    for (const wants of this.#held.values()) for (const want of wants) this.#release(want);
    this.#tick?.cancel();
  }

  get #mustDoWithout(): boolean {
    const { isReadOnly, isGone, lifetime } = this.#shard;
    const isAway = (this.#claimTicks ?? 0) >= PATIENCE_TICKS;
    return isAway || isReadOnly || isGone || lifetime.closing.aborted || this.#replica.isRetired;
  }

  #readRecords(): void {
    for (const digest of this.#records.read(this.#replica.view.meta)) {
      for (const want of [...this.#waiting.get(digest)]) this.#place(want);
    }
  }

  /** Decides a want if it can be, and else has it wait for another process or for a claim of its own. */
  #place(want: Want): void {
    const { wanted, digest, holders } = want;
    const entry = this.#replica.visible.get(wanted.key);
    const holder = this.#records.holderOf(digest, (record, name) => this.#held.has(name) || this.#isLapsed(record));
    if (holder) holders.add(holder);
    const isFutile = holders.size - (holder ? 1 : 0) >= MOST_HOLDERS;
    const isOverdue = this.#shard.host.elapsedMs() >= want.waitsUntilMs;
    if (isFutile || isOverdue || (entry && wanted.isAnsweredBy(entry))) this.#decide(want);
    else if (holder) {
      this.#unclaimed.delete(want);
      this.#waiting.add(digest, want);
    } else {
      this.#waiting.delete(digest, want);
      this.#unclaimed.add(want);
      if (!this.#isClaiming) void this.#claimAll();
    }
  }

  /** A record that seems to have far too long to run is void, because the database's clock must have gone back. */
  #isLapsed({ untilMs }: ClaimRecord): boolean {
    const leftMs = untilMs - this.#shard.storeNowMs();
    return leftMs <= 0 || leftMs > 10 * CLAIM_MS;
  }

  #decide(want: Want): void {
    this.#wants.delete(want);
    this.#unclaimed.delete(want);
    this.#waiting.delete(want.digest, want);
    want.decide();
  }

  async #claimAll(): Promise<void> {
    this.#isClaiming = true;
    while (this.#unclaimed.size > 0) {
      const name = recordName(this.#shard.host.randomId());
      this.#claimTicks = 0;
      const granted = await this.#commit((draft) => this.#claim(draft, name));
      this.#claimTicks = undefined;
      if (!granted) for (const want of this.#unclaimed) this.#decide(want);
      else if (granted.length > 0) await this.#start(name, granted);
    }
    this.#isClaiming = false;
  }

  #claim(draft: Draft, name: string): Want[] {
    this.#readRecords();
    const granted: Want[] = [];
    for (const want of this.#unclaimed) {
      this.#place(want);
      if (this.#unclaimed.has(want) && granted.push(want) === KEYS_IN_A_RECORD) break;
    }
    if (granted.length === 0) return granted;
    for (const lapsed of this.#records.namesOf((record) => this.#isLapsed(record))) {
      if (!this.#held.has(lapsed)) draft.editMeta(lapsed, null);
    }
    const digests = granted.map(({ digest }) => digest);
    draft.editMeta(name, JSON.stringify({ untilMs: this.#shard.storeNowMs() + CLAIM_MS, digests }));
    return granted;
  }

  /** Callbacks that work synchronously are started one at a time, so that their claims can be renewed in between. */
  async #start(name: string, granted: readonly Want[]): Promise<void> {
    if (this.#held.size === 0) this.#renewAtMs = this.#shard.host.elapsedMs() + RENEW_MS;
    this.#held.set(name, new Set(granted));
    this.#scheduleTick();
    for (const want of granted) {
      want.record = name;
      this.#unclaimed.delete(want);
      this.#waiting.delete(want.digest, want);
      if (!this.#wants.has(want)) this.#release(want);
    }
    for (const want of granted) {
      this.#decide(want);
      await this.#shard.host.pace();
    }
  }

  #release(want: Want): void {
    this.#decide(want);
    const { record: name = '', digest } = want;
    const wants = this.#held.get(name);
    if (!wants?.delete(want)) return;
    if (wants.size === 0) this.#held.delete(name);
    const without = (record: ClaimRecord): ClaimRecord => ({
      ...record,
      digests: record.digests.filter((each) => each !== digest),
    });
    void this.#commit((draft) => reviseRecord(draft, name, without));
  }

  /** While a call waits for another process, the tick may be all that keeps this one alive. */
  #scheduleTick(): void {
    const keepAlive = this.#wants.size > 0;
    if ((this.#tick && (this.#tick.keepAlive || !keepAlive)) || this.#shard.lifetime.closing.aborted) return;
    this.#tick?.cancel();
    const tick = (): void => {
      this.#tick = undefined;
      if (this.#claimTicks !== undefined) this.#claimTicks++;
      this.#readRecords();
      for (const want of this.#wants) {
        if (this.#mustDoWithout) this.#decide(want);
        else if (this.#waiting.get(want.digest).has(want)) this.#place(want);
      }
      if (this.#held.size > 0 && this.#shard.host.elapsedMs() >= this.#renewAtMs) void this.#renew();
      if (this.#wants.size > 0 || this.#held.size > 0) this.#scheduleTick();
    };
    this.#tick = { keepAlive, cancel: this.#shard.host.setTimer(TICK_MS, tick, { keepAlive }) };
  }

  async #renew(): Promise<void> {
    this.#renewAtMs = Infinity;
    await this.#commit((draft) => {
      const untilMs = this.#shard.storeNowMs() + CLAIM_MS;
      for (const name of this.#held.keys()) reviseRecord(draft, name, (record) => ({ ...record, untilMs }));
    });
    this.#renewAtMs = this.#shard.host.elapsedMs() + RENEW_MS;
  }

  /** Resolves to undefined if the commit fails. A claim that is left behind lapses by itself. */
  async #commit<R>(apply: (draft: Draft) => R): Promise<R | undefined> {
    try {
      return await this.#replica.queue.submit({ apply, isBackground: true, isUrgent: true });
    } catch {
      return undefined;
    }
  }
}
