import { checkInteger, checkOptions, ignore, toList, VarveError } from '@varve/base';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import { type BatchHandle, encodeHandle } from '../write/batch-handle.ts';
import { Spiller } from '../write/spiller.ts';
import { Upload } from '../write/upload.ts';
import type { Update, UpdateCodec } from './update.ts';

const DEFAULT_TTL_MS = 3_600_000;

/**
 * Builds a batch that may be larger than memory, from updates in any order.
 *
 * ```ts
 * await using builder = shard.batch();
 * for await (const updates of source) await builder.add(updates);
 * await shard.appendBatches([await builder.finish()], { expectedUpper: 0, newUpper: 1 });
 * ```
 *
 * Calls take effect in the order made. Await `add`: it is what slows the source down to the speed of the upload.
 */
export class BatchBuilder<K, V> {
  readonly #shard: OpenShard;
  readonly #codec: UpdateCodec<K, V>;
  readonly #upload: Upload;
  readonly #spiller: Spiller;
  readonly #disown: () => void;
  #ended = false;

  /** @internal */
  constructor(shard: OpenShard, codec: UpdateCodec<K, V>, signal: AbortSignal | undefined) {
    this.#shard = shard;
    this.#codec = codec;
    this.#upload = new Upload(shard, { signal });
    this.#spiller = new Spiller(this.#upload, shard.backends.tuning.spillBytes);
    this.#disown = shard.own(() => this.discard().catch(ignore));
  }

  /** Adds updates to the batch. If one of them is refused, none is added, and the builder stays usable. */
  async add(updates: Iterable<Update<K, V>>): Promise<void> {
    this.#assertOpen();
    await this.#spiller.add(toList('The updates', updates).map((update) => this.#codec.encode(update)));
  }

  /**
   * Uploads the remaining updates, and returns the batch's handle. Any process can append the batch, once, within
   * `ttlMs` (an hour by default); after that GC may delete it. This process need not stay alive.
   */
  async finish(options: { ttlMs?: number | undefined } = {}): Promise<BatchHandle> {
    checkOptions(options, ['ttlMs']);
    const { ttlMs = DEFAULT_TTL_MS } = options;
    checkInteger('ttlMs', ttlMs, 1);
    this.#assertOpen();
    this.#end();
    return this.#shard.track(async () => {
      try {
        const runs = await this.#spiller.finish();
        const { leases } = this.#upload;
        this.#upload.finish();
        if (leases.length > 0) await (await this.#upload.acquire()).renew(ttlMs);
        return encodeHandle(this.#shard.machine, { runs, leases });
      } catch (error) {
        await this.#upload.abandon(error);
        throw error;
      }
    });
  }

  /** Deletes what was uploaded. It does nothing after `finish`. */
  async discard(): Promise<void> {
    if (this.#ended) return;
    this.#end();
    await this.#spiller.idle();
    await this.#upload.discard();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.discard();
  }

  #assertOpen(): void {
    this.#shard.assertOpen();
    if (this.#ended) throw new VarveError('Closed', 'This batch was finished or discarded. Start a new one.');
  }

  #end(): void {
    this.#ended = true;
    this.#disown();
  }
}
