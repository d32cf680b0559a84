import { checkFrontier, checkOptions, checkText, MAX_NAME_BYTES } from '@varve/base';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import type { Command } from '../log/machine.ts';
import { downgradeHold, releaseHold, requireHold } from '../state/hold-commands.ts';
import { heldSince } from '../state/since.ts';
import type { CriticalHold } from '../state/state.ts';

/** Not ok if the hold's token was not the expected one; `token` is then the hold's actual token. */
export type HoldResult = { readonly ok: true } | { readonly ok: false; readonly token: string };

/**
 * A critical hold: it keeps `since` back until it is moved or released, across restarts and without a lease.
 *
 * ```ts
 * const hold = await shard.hold('sink');
 * await hold.compareAndDowngrade({ expectedToken: hold.token, newToken: 'epoch-2' }); // fences the last owner
 * await hold.compareAndDowngrade({ expectedToken: 'epoch-2', since: 100 });
 * ```
 *
 * Any number of processes may have a handle on a hold. Only a process that knows the token can change the hold.
 */
export class Hold {
  readonly name: string;
  readonly #shard: OpenShard;
  #seen: CriticalHold;

  /** @internal */
  constructor(shard: OpenShard, name: string) {
    this.name = name;
    this.#shard = shard;
    this.#seen = requireHold(shard.machine.state, name);
  }

  /** The earliest time that the hold keeps readable, as of this handle's last call. */
  get since(): number {
    return heldSince(this.#seen.since);
  }

  /** The hold's token, as of this handle's last call. A new hold's token is the empty string. */
  get token(): string {
    return this.#seen.token;
  }

  /**
   * If the token is `expectedToken`, moves the hold forward to `since` and sets the token to `newToken`, atomically.
   * With a `since` of `Infinity`, the hold keeps no history at all.
   */
  async compareAndDowngrade(request: {
    expectedToken: string;
    newToken?: string | undefined;
    since?: number | undefined;
  }): Promise<HoldResult> {
    checkOptions(request, ['expectedToken', 'newToken', 'since']);
    const { expectedToken, newToken = expectedToken, since = 0 } = request;
    checkText('expectedToken', expectedToken, MAX_NAME_BYTES);
    checkText('newToken', newToken, MAX_NAME_BYTES);
    checkFrontier('since', since);
    return this.#commit((state) => downgradeHold(state, this.name, { expectedToken, newToken, since }));
  }

  /** Removes the hold if the token is `expectedToken`. */
  async release(request: { expectedToken: string }): Promise<HoldResult> {
    checkOptions(request, ['expectedToken']);
    const { expectedToken } = request;
    checkText('expectedToken', expectedToken, MAX_NAME_BYTES);
    return this.#commit((state) => releaseHold(state, this.name, expectedToken));
  }

  async #commit(command: Command): Promise<HoldResult> {
    const { before, change } = await this.#shard.track(() => this.#shard.machine.commit(command));
    this.#seen = change?.holds?.[0][1] ?? requireHold(before, this.name);
    return change ? { ok: true } : { ok: false, token: this.token };
  }
}
