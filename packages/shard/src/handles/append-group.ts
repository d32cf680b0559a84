import { type Call, hasCode, LinkedAbort } from '@varve/base';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import { consolidate } from '../part/consolidate.ts';
import type { EncodedUpdate } from '../part/part.ts';
import type { AppendClaims } from '../write/append-claims.ts';
import { appendNext } from '../write/append-next.ts';

interface Caller {
  readonly updates: readonly EncodedUpdate[];
  readonly abort: LinkedAbort | undefined;
  resolve(ts: number): void;
  reject(error: unknown): void;
}

/**
 * Calls of `Shard.append` that go out in one commit, and so get one time.
 *
 * A call that is cancelled before the commit begins leaves the group. Once the commit has begun, a call's updates
 * cannot be taken out, so a cancelled call shares the group's result unless every call is cancelled.
 */
export class AppendGroup {
  readonly #shard: OpenShard;
  readonly #claims: AppendClaims;
  readonly #callers = new Set<Caller>();
  #onAbort: (caller: Caller) => void = (caller): void => {
    this.#callers.delete(caller);
    caller.reject(caller.abort?.signal.reason);
  };

  constructor(shard: OpenShard, claims: AppendClaims) {
    this.#shard = shard;
    this.#claims = claims;
  }

  /** Resolves to the group's time. It must be called before `commit`, with a signal that has not fired. */
  join(updates: readonly EncodedUpdate[], signal: AbortSignal | undefined): Promise<number> {
    const abort = signal && new LinkedAbort(signal);
    const result = new Promise<number>((resolve, reject) => {
      const caller = { updates, abort, resolve, reject };
      this.#callers.add(caller);
      abort?.signal.addEventListener('abort', () => this.#onAbort(caller));
    });
    return abort ? result.finally(() => abort.unlink()) : result;
  }

  /** Commits the updates of all callers. If this throws, the caller must pass the error to `fail`. */
  async commit(call: Call): Promise<void> {
    const callers = [...this.#callers];
    if (callers.length === 0) return;
    try {
      await this.#commit(callers, call);
    } catch (error) {
      if (callers.length === 1 || !hasCode(error, 'DiffOverflow')) throw error;
      // Each call is committed by itself, so that one call's overflowing diffs do not fail the other calls.
      for (const caller of callers) await this.#commit([caller], call).catch(caller.reject);
    }
  }

  /** Rejects the calls that have no result yet. */
  fail(error: unknown): void {
    for (const { reject } of this.#callers) reject(error);
  }

  async #commit(callers: readonly Caller[], { deadlineMs, signal }: Call): Promise<void> {
    const together = callers.every(({ abort }) => abort) ? new LinkedAbort(signal) : undefined;
    const abortIfAllHave = (): void => {
      if (callers.every(({ abort }) => abort?.signal.aborted)) together?.abort(callers[0].abort?.signal.reason);
    };
    this.#onAbort = abortIfAllHave;
    abortIfAllHave();
    const updates = consolidate(callers.flatMap((caller) => caller.updates));
    const ts = await appendNext(
      [{ shard: this.#shard, claims: this.#claims, additions: { updates, runs: [], leases: [] } }],
      { signal: together?.signal ?? signal, deadlineMs },
    );
    await this.#shard.maintenance.appended();
    for (const { resolve } of callers) resolve(ts);
  }
}
