import { abortable, hasCode, quote, VarveError } from '@varve/base';
import type { KeyedShard } from '@varve/shard/keyed';
import { checkDuration, type Entry, factsOf, toIds } from '../entries/entry.ts';
import type { Computation, Verdict } from '../freshness/freshness.ts';
import type { GenerationReplica } from '../replica/generation-replica.ts';
import type { GenerationWriter } from '../replica/generation-writer.ts';
import type { Values } from '../values/values.ts';
import type { WriteFailures } from '../writes/write-failures.ts';
import { Claims } from './claims.ts';
import type { Compute, ComputeContext, ComputeOptions } from './options.ts';
import { Run } from './run.ts';

/** One call that has to compute. */
export interface Job<V> {
  readonly key: string;
  readonly compute: Compute<V>;
  /** The call's options, checked, with the cache's default `ttlMs`, and with `dependsOn` as a list. */
  readonly options: ComputeOptions;
  /** Whether this entry, stored by another process meanwhile, makes the computation needless. */
  isAnsweredBy(entry: Entry): boolean;
}

interface Result<V> {
  /** The value for the caller who began the run. */
  readonly value: V;
  /** Undefined if the value cannot be encoded. */
  readonly entry: Entry | undefined;
  readonly startedAt: number;
  readonly isStale: boolean;
}

/** A run that waited for another process has no result of its own. Its callers look in the cache again. */
type Outcome<V> = Result<V> | undefined;

interface Joinable<V> {
  readonly run: Run<Outcome<V>>;
  /** Undefined while the run waits for its claim. */
  computation?: Computation;
}

export interface ComputerParts<V> {
  readonly shard: KeyedShard;
  readonly replica: GenerationReplica;
  readonly writer: GenerationWriter;
  readonly values: Values<V>;
  readonly failures: WriteFailures;
  readonly hasOwnCodec: boolean;
}

/** Runs `getOrCompute` callbacks, one run for all concurrent callers, and stores the results that are still fresh. */
export class Computer<V> {
  /** How many callbacks have been called. */
  computations = 0;
  readonly #parts: ComputerParts<V>;
  readonly #claims: Claims;
  /** The latest run of each key and fingerprint. */
  readonly #runs = new Map<string, Joinable<V>>();

  constructor(parts: ComputerParts<V>) {
    this.#parts = parts;
    this.#claims = new Claims(parts.shard, parts.replica);
  }

  isComputing(job: Job<V>): boolean {
    return this.#joinable(nameOf(job)) !== undefined;
  }

  /** `lookAgain` gives the cached value, if there is one by now. A `parent` is the run whose callback is calling. */
  async answer(job: Job<V>, lookAgain: () => { value: V } | undefined, parent?: Run<unknown>): Promise<V> {
    const { shard, replica, values, hasOwnCodec } = this.#parts;
    const name = nameOf(job);
    const seenAt = replica.freshness.invalidatedAt;
    const deadlineMs = shard.host.elapsedMs() + (job.options.timeoutMs ?? Infinity);
    for (let mayJoin = true; ; ) {
      const joined = mayJoin ? this.#joinable(name) : undefined;
      const latest = joined ?? { run: new Run<Outcome<V>>(job.key) };
      const waiting = this.#wait(latest.run, job, deadlineMs, parent);
      if (!joined) void this.#execute(name, latest, job, parent);
      const result = await waiting;
      if (result && !joined) return result.value;
      // A dependency that the run declared late may have been invalidated before this call began.
      if (result && !(result.isStale && seenAt > result.startedAt)) {
        if (result.entry) return hasOwnCodec ? values.copyOf(result.entry) : values.shared(result.entry);
        // An object that cannot be encoded can be neither frozen nor copied, so each caller computes its own.
        if (typeof result.value !== 'object' || result.value === null) return result.value;
        mayJoin = false;
      }
      const cached = lookAgain();
      if (cached) return cached.value;
    }
  }

  close(): void {
    this.#claims.close();
  }

  #joinable(name: string): Joinable<V> | undefined {
    const latest = this.#runs.get(name);
    return latest?.computation && !this.#parts.replica.freshness.isCurrent(latest.computation) ? undefined : latest;
  }

  /** Throws at once if waiting would close a cycle. */
  #wait(run: Run<Outcome<V>>, job: Job<V>, deadlineMs: number, parent?: Run<unknown>): Promise<Outcome<V>> {
    const { host } = this.#parts.shard;
    const { outcome, leave } = run.wait(parent);
    if (deadlineMs === Infinity && !job.options.signal) return outcome;
    if (deadlineMs < Infinity) {
      // The timeout is the run's, so it stays when this caller leaves.
      const giveUp = (): void => run.giveUp(timedOut(job));
      const cancel = host.setTimer(Math.max(0, deadlineMs - host.elapsedMs()), giveUp, { keepAlive: true });
      outcome.then(cancel, cancel);
    }
    const waited = abortable(outcome, job.options.signal);
    waited.catch(leave);
    return waited;
  }

  async #execute(name: string, latest: Joinable<V>, job: Job<V>, parent?: Run<unknown>): Promise<void> {
    const { freshness, visible } = this.#parts.replica;
    const { key, compute, options } = job;
    const { run } = latest;
    const claim = options.exclusive ? this.#claims.want(name, job, parent !== undefined) : undefined;
    this.#runs.set(name, latest);
    run.onEnd = (): void => {
      if (this.#runs.get(name) === latest) this.#runs.delete(name);
      if (latest.computation) freshness.end(latest.computation);
      claim?.release();
    };
    try {
      if (claim) {
        await claim.decided;
        const entry = visible.get(key);
        if (entry && job.isAnsweredBy(entry)) run.succeed(undefined);
      }
      if (run.isOver) return;
      const computation = freshness.begin(key, options.dependsOn ?? []);
      latest.computation = computation;
      const wishes = { ttlMs: options.ttlMs, skipsStore: false, isRefreshed: options.refreshAfterMs !== undefined };
      this.computations++;
      const value = await run.enter(() => compute(contextOf(run, computation, wishes)));
      if (!run.isOver) run.succeed(this.#finish(computation, value, job, wishes));
    } catch (error) {
      run.fail(error);
    }
  }

  #finish(computation: Computation, computed: V, job: Job<V>, wishes: Wishes): Result<V> {
    const { replica, writer, values, failures } = this.#parts;
    const { key, startedAt } = computation;
    const { fingerprint } = job.options;
    const verdict: Verdict = replica.freshness.judge(computation);
    const isWanted = verdict.is === 'fresh' && !wishes.skipsStore;
    replica.freshness.end(computation);
    let value = computed;
    let entry: Entry | undefined;
    let isKept = false;
    void failures.guard(async () => {
      try {
        const nowMs = replica.clock.checkedNowMs();
        const facts = factsOf(
          { dependsOn: isWanted ? verdict.dependsOn : [], fingerprint, ttlMs: wishes.ttlMs },
          nowMs,
        );
        const madeAtMs = wishes.isRefreshed ? nowMs : undefined;
        const encoded = values.toEntry(replica.id, key, computed, { ...facts, madeAtMs });
        encoded.seenAtMs = nowMs;
        // A miss gives what a hit would, so that code which changes its result fails on a cold cache too.
        value = values.shared(encoded);
        entry = encoded;
        const written = isWanted ? writer.keep(encoded, job.isAnsweredBy) : undefined;
        isKept = isWanted;
        await written;
      } catch (error) {
        if (!wishes.skipsStore && !hasCode(error, 'ReadOnly', 'Closed', 'ShardDropped')) throw error;
      }
    });
    if (!isKept) replica.freshness.handOut(computation, verdict);
    return { value, entry, startedAt, isStale: verdict.is === 'stale' };
  }
}

/** What the options ask for the result, as changed by the callback's `setTtl` and `skipStore`. */
interface Wishes {
  ttlMs: number | undefined;
  skipsStore: boolean;
  readonly isRefreshed: boolean;
}

function contextOf(run: Run<unknown>, computation: Computation, wishes: Wishes): ComputeContext {
  return {
    dependsOn(ids: Iterable<string>): void {
      for (const id of toIds('dependsOn', ids)) computation.dependsOn.add(id);
    },
    get signal(): AbortSignal {
      return run.signal;
    },
    setTtl(ttlMs: number): void {
      checkDuration("setTtl's argument", ttlMs ?? null);
      wishes.ttlMs = ttlMs;
    },
    skipStore(): void {
      wishes.skipsStore = true;
    },
  };
}

function nameOf({ key, options }: Job<unknown>): string {
  return JSON.stringify([key, options.fingerprint]);
}

function timedOut({ key, options }: Job<unknown>): VarveError {
  const message = `The computation of ${quote(key)} timed out after ${options.timeoutMs} ms. Try again, or raise its timeoutMs.`;
  return new VarveError('Aborted', message, { cause: new DOMException(message, 'TimeoutError') });
}
