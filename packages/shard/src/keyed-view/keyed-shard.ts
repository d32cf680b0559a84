import type { Host, Telemetry, VarveError } from '@varve/base';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import { Claims } from '../log/claims.ts';
import { append } from '../state/batch-commands.ts';
import type { Edits } from '../state/change.ts';
import type { Meta } from '../state/state.ts';
import { Invalidations } from './invalidations.ts';
import { KeyedHistory } from './keyed-history.ts';
import type { Keyed } from './keyed-rows.ts';
import { KeyedView, type ViewDelegate } from './keyed-view.ts';
import { Storage } from './storage.ts';

type Lifetime = Pick<OpenShard, 'closing' | 'assertOpen' | 'own' | 'track' | 'cancellable' | 'close'>;

/**
 * A shard in which each key has one value, and each commit is one timestamp. A cache and a catalog stand on this alone.
 *
 * ```ts
 * const shard = await openKeyedShard(store, name, { schema, writes: 'always' });
 * const view = shard.view(delegate);
 * await view.open();
 * await view.commit(() => ({ insert: [row] }));
 * ```
 *
 * Calls may overlap. `name`, `meta` and `upper` need no I/O, and may be ahead of a view.
 */
export class KeyedShard {
  readonly name: string;
  /** Tells this shard from any other, in any store, that has or had the same name. */
  readonly incarnation: string;
  readonly host: Host;
  readonly isReadOnly: boolean;
  readonly timeoutMs: number;
  /** Closing the handle, and the calls that closing waits for or cancels. */
  readonly lifetime: Lifetime;
  readonly invalidations: Invalidations;
  readonly storage: Storage;
  readonly history: KeyedHistory;
  readonly claims: Pick<Claims, 'run' | 'isTaken'>;
  readonly telemetry: Telemetry;
  readonly #shard: OpenShard;

  constructor(shard: OpenShard) {
    this.name = shard.machine.name;
    this.incarnation = shard.machine.incarnation;
    this.host = shard.backends.host;
    this.isReadOnly = shard.backends.access === 'read';
    this.timeoutMs = shard.backends.tuning.timeoutMs;
    this.lifetime = this.#shard = shard;
    this.invalidations = new Invalidations(shard);
    this.storage = new Storage(shard);
    this.history = new KeyedHistory(shard);
    this.claims = new Claims(shard);
    this.telemetry = shard.backends.telemetry;
  }

  get meta(): Meta {
    return this.#shard.machine.state.meta;
  }

  get upper(): number {
    return this.#shard.machine.state.upper;
  }

  /** The database's clock, which all processes share. */
  storeNowMs(): number {
    return this.#shard.machine.nowMs();
  }

  /** The shard has been dropped, or its log has gone back in time. */
  get isGone(): boolean {
    return this.#shard.machine.isGone;
  }

  /** `listener` is called as soon as `isGone` is true, before any caller hears of it. It must not throw. */
  onGone(listener: () => void): void {
    this.#shard.machine.onGone = listener;
  }

  assertWritable(): void {
    this.#shard.assertOpen();
    this.#shard.backends.assertWritable();
  }

  /** Brings `meta` and `upper` up to everything committed before this call. Views follow by themselves. */
  async sync(signal?: AbortSignal): Promise<void> {
    await this.#shard.machine.sync(signal);
  }

  view<E extends Keyed>(delegate: ViewDelegate<E>): KeyedView<E> {
    return new KeyedView(this.#shard, delegate);
  }

  /** Commits the edits that the pure function `edit` returns, if any. Resolves to the current meta that `edit` saw. */
  async editMeta(edit: (meta: Meta) => Edits<string> | undefined, signal?: AbortSignal): Promise<Meta> {
    const { before } = await this.#shard.machine.commit(
      (state) => {
        const request = { expectedUpper: state.upper, newUpper: state.upper + 1, meta: edit(state.meta) };
        return request.meta && append(state, { ...request, runs: [], leases: [] });
      },
      { signal },
    );
    return before.meta;
  }

  /** Passes a failure that no caller is waiting for to `onError`, or else to the store's. Never throws. */
  report(error: unknown, onError?: (error: VarveError) => void): void {
    this.#shard.backends.report(error, onError);
  }

  /** Wraps a user's callback, so that its failure is only reported. */
  readonly guarded: OpenShard['backends']['guarded'] = (callback) => this.#shard.backends.guarded(callback);
}
