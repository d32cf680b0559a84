import { type Call, hasCode, LinkedAbort } from '@varve/base';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import { consolidate } from '../part/consolidate.ts';
import type { EncodedUpdate } from '../part/part.ts';
import { appendNext } from '../write/append-next.ts';

interface Member {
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
  readonly #members = new Set<Member>();
  #onAbort: (member: Member) => void = (member): void => {
    this.#members.delete(member);
    member.reject(member.abort?.signal.reason);
  };

  constructor(shard: OpenShard) {
    this.#shard = shard;
  }

  /** Resolves to the group's time. It must be called before `commit`, with a signal that has not fired. */
  join(updates: readonly EncodedUpdate[], signal: AbortSignal | undefined): Promise<number> {
    const abort = signal && new LinkedAbort(signal);
    const result = new Promise<number>((resolve, reject) => {
      const member = { updates, abort, resolve, reject };
      this.#members.add(member);
      abort?.signal.addEventListener('abort', () => this.#onAbort(member));
    });
    return abort ? result.finally(() => abort.unlink()) : result;
  }

  /** Commits the updates of all members. If this throws, the caller must pass the error to `fail`. */
  async commit(call: Call): Promise<void> {
    const members = [...this.#members];
    if (members.length === 0) return;
    try {
      await this.#commit(members, call);
    } catch (error) {
      if (members.length === 1 || !hasCode(error, 'DiffOverflow')) throw error;
      // Each call is committed by itself, so that one call's overflowing diffs do not fail the other calls.
      for (const member of members) await this.#commit([member], call).catch(member.reject);
    }
  }

  /** Rejects the calls that have no result yet. */
  fail(error: unknown): void {
    for (const { reject } of this.#members) reject(error);
  }

  async #commit(members: readonly Member[], { deadlineMs, signal }: Call): Promise<void> {
    const together = members.every(({ abort }) => abort) ? new LinkedAbort(signal) : undefined;
    const abortIfAllHave = (): void => {
      if (members.every(({ abort }) => abort?.signal.aborted)) together?.abort(members[0].abort?.signal.reason);
    };
    this.#onAbort = abortIfAllHave;
    abortIfAllHave();
    const updates = consolidate(members.flatMap((member) => member.updates));
    const ts = await appendNext(this.#shard, updates, { signal: together?.signal ?? signal, deadlineMs });
    await this.#shard.maintenance.appended();
    for (const { resolve } of members) resolve(ts);
  }
}
