import { ignore, type Task } from '@varve/base';
import { isClaimLive, type KeyedShard } from '@varve/shard/keyed';
import type { Entry } from '../entries/entry.ts';
import { ByKey } from '../freshness/by-key.ts';
import type { GenerationReplica } from '../replica/generation-replica.ts';
import { delays } from '../tuning/tuning.ts';
import type { Draft } from '../writes/draft.ts';
import { type ClaimRecord, ClaimRecords, digestOf, recordName, reviseRecord } from './claim-records.ts';

/** One commit claims at most this many keys, so that the other processes get a share of a long list of keys. */
const KEYS_IN_A_RECORD = 64;
/** After this many processes have had the key and stored nothing, the rest stop taking turns. */
const MOST_HOLDERS = 2;

/** One call's request for the claim on its key. */
interface ClaimRequest {
  readonly call: { readonly key: string; isAnsweredBy(entry: Entry): boolean };
  readonly digest: string;
  waitsUntilMs: number;
  /** The other processes' records that this request has waited for. */
  readonly holders: Set<string>;
  readonly decide: () => void;
  /** The name of this process's record that claims the key. */
  record?: string | undefined;
}

export interface KeyClaim {
  /** Resolves when the answer has been stored, or else when this process is to compute, with a claim or without. */
  readonly decided: Promise<void>;
  /** Ends the claim, or the wait for one. It is committed no earlier than the writes queued before it. */
  release(): void;
  /** Has the request wait the store's `timeoutMs` at most, from now. */
  limitWait(): void;
}

/**
 * Decides which process of a fleet computes a key. Claims only save work: no answer is right or wrong because of one.
 *
 * A claim is committed through the cache's own log, so it is ordered with the results and needs no session of its own.
 * Its holder renews it while computing, and ends it in the commit that stores the result.
 */
export class KeyClaims {
  readonly #shard: KeyedShard;
  readonly #replica: GenerationReplica;
  readonly #records = new ClaimRecords();
  /** Every request that is not decided yet. Each is also in `#unclaimed` or `#waiting`, or is about to be granted. */
  readonly #undecided = new Set<ClaimRequest>();
  readonly #unclaimed = new Set<ClaimRequest>();
  readonly #waiting = new ByKey<ClaimRequest>();
  /** This process's records, and the requests that each still claims. */
  readonly #held = new Map<string, Set<ClaimRequest>>();
  #isClaiming = false;
  /**
   * How long the commit of a claim has been in flight. It is counted in runs of `#checking` and not by the clock, so
   * that a callback which blocks the event loop for seconds does not make the database seem away.
   */
  #claimingForMs: number | undefined;
  /** Looks again at the requests that are not decided. While a call waits, this may be all that keeps the process alive. */
  readonly #checking: Task;
  readonly #renewal: Task;

  constructor(shard: KeyedShard, replica: GenerationReplica) {
    this.#shard = shard;
    this.#replica = replica;
    this.#checking = replica.scheduler.add({
      isDue: (): boolean => this.#undecided.size > 0,
      run: (): void => this.#check(),
    });
    this.#renewal = replica.scheduler.add({
      isDue: (): boolean => this.#held.size > 0,
      repeatMs: delays.claimRenewalMs,
      run: (): Promise<void> => this.#renew(),
    });
    replica.observe(() => this.#undecided.size > 0 && this.#readRecords());
  }

  request(name: string, call: ClaimRequest['call']): KeyClaim | undefined {
    if (this.#mustDoWithout) return undefined;
    const { host, timeoutMs } = this.#shard;
    let decide: ClaimRequest['decide'] = ignore;
    const decided = new Promise<void>((resolve) => {
      decide = resolve;
    });
    const request = {
      call,
      digest: digestOf(this.#replica.id, name),
      waitsUntilMs: Infinity,
      holders: new Set<string>(),
      decide,
    };
    this.#readRecords();
    this.#undecided.add(request);
    this.#place(request);
    this.#checking.runIn(delays.claimCheckMs, { keepAlive: true });
    const limitWait = (): void => {
      request.waitsUntilMs = Math.min(request.waitsUntilMs, host.elapsedMs() + timeoutMs);
    };
    return { decided, limitWait, release: (): void => this.#release(request) };
  }

  close(): void {
    for (const request of this.#undecided) this.#decide(request);
    for (const requests of this.#held.values()) for (const request of requests) this.#release(request);
  }

  get #mustDoWithout(): boolean {
    const { isReadOnly, isGone, lifetime } = this.#shard;
    const isAway = (this.#claimingForMs ?? 0) >= delays.claimPatienceMs;
    return isAway || isReadOnly || isGone || lifetime.closing.aborted || this.#replica.isRetired;
  }

  #readRecords(): void {
    for (const digest of this.#records.read(this.#replica.view.meta)) {
      for (const request of [...this.#waiting.get(digest)]) this.#place(request);
    }
  }

  /** Decides a request if it can be, and else has it wait for another process or for a claim of its own. */
  #place(request: ClaimRequest): void {
    const { call, digest, holders } = request;
    const entry = this.#replica.visible.get(call.key);
    const holder = this.#records.holderOf(digest, (record, name) => this.#held.has(name) || this.#isLapsed(record));
    if (holder) holders.add(holder);
    const isFutile = holders.size - (holder ? 1 : 0) >= MOST_HOLDERS;
    const isOverdue = this.#shard.host.elapsedMs() >= request.waitsUntilMs;
    if (isFutile || isOverdue || (entry && call.isAnsweredBy(entry))) this.#decide(request);
    else if (holder) {
      this.#unclaimed.delete(request);
      this.#waiting.add(digest, request);
    } else {
      this.#waiting.delete(digest, request);
      this.#unclaimed.add(request);
      if (!this.#isClaiming) void this.#claimAll();
    }
  }

  #isLapsed({ untilMs }: ClaimRecord): boolean {
    return !isClaimLive(untilMs, this.#shard.storeNowMs(), delays.claimMs);
  }

  #decide(request: ClaimRequest): void {
    this.#undecided.delete(request);
    this.#unclaimed.delete(request);
    this.#waiting.delete(request.digest, request);
    if (this.#undecided.size === 0) this.#checking.cancel();
    request.decide();
  }

  async #claimAll(): Promise<void> {
    this.#isClaiming = true;
    while (this.#unclaimed.size > 0) {
      const name = recordName(this.#shard.host.randomId());
      this.#claimingForMs = 0;
      const granted = await this.#commit((draft) => this.#claim(draft, name));
      this.#claimingForMs = undefined;
      if (!granted) for (const request of this.#unclaimed) this.#decide(request);
      else if (granted.length > 0) await this.#start(name, granted);
    }
    this.#isClaiming = false;
  }

  #claim(draft: Draft, name: string): ClaimRequest[] {
    this.#readRecords();
    const granted: ClaimRequest[] = [];
    for (const request of this.#unclaimed) {
      this.#place(request);
      if (this.#unclaimed.has(request) && granted.push(request) === KEYS_IN_A_RECORD) break;
    }
    if (granted.length === 0) return granted;
    for (const lapsed of this.#records.namesOf((record) => this.#isLapsed(record))) {
      if (!this.#held.has(lapsed)) draft.editMeta(lapsed, null);
    }
    const digests = granted.map(({ digest }) => digest);
    draft.editMeta(name, JSON.stringify({ untilMs: this.#shard.storeNowMs() + delays.claimMs, digests }));
    return granted;
  }

  /** Callbacks that work synchronously are started one at a time, so that their claims can be renewed in between. */
  async #start(name: string, granted: readonly ClaimRequest[]): Promise<void> {
    this.#held.set(name, new Set(granted));
    this.#renewal.runIn(delays.claimRenewalMs);
    for (const request of granted) {
      request.record = name;
      this.#unclaimed.delete(request);
      this.#waiting.delete(request.digest, request);
      if (!this.#undecided.has(request)) this.#release(request);
    }
    for (const request of granted) {
      this.#decide(request);
      await this.#shard.host.pace();
    }
  }

  #release(request: ClaimRequest): void {
    this.#decide(request);
    const { record: name = '', digest } = request;
    const requests = this.#held.get(name);
    if (!requests?.delete(request)) return;
    if (requests.size === 0) this.#held.delete(name);
    const without = (record: ClaimRecord): ClaimRecord => ({
      ...record,
      digests: record.digests.filter((each) => each !== digest),
    });
    void this.#commit((draft) => reviseRecord(draft, name, without));
  }

  #check(): void {
    if (this.#claimingForMs !== undefined) this.#claimingForMs += delays.claimCheckMs;
    this.#readRecords();
    for (const request of this.#undecided) {
      if (this.#mustDoWithout) this.#decide(request);
      else if (this.#waiting.get(request.digest).has(request)) this.#place(request);
    }
    this.#checking.runIn(delays.claimCheckMs, { keepAlive: true });
  }

  async #renew(): Promise<void> {
    await this.#commit((draft) => {
      const untilMs = this.#shard.storeNowMs() + delays.claimMs;
      for (const name of this.#held.keys()) reviseRecord(draft, name, (record) => ({ ...record, untilMs }));
    });
  }

  /** Resolves to undefined if the commit fails. A claim that is left behind lapses by itself. */
  async #commit<R>(apply: (draft: Draft) => R): Promise<R | undefined> {
    try {
      return await this.#replica.queue.submit({ apply, isInternal: true, isUrgent: true });
    } catch {
      return undefined;
    }
  }
}
