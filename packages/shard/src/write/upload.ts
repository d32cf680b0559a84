import { detached, hasCode, ignore, throwIfAborted } from '@varve/base';
import { blobName } from '../backends/shard-folder.ts';
import { deleteGarbage, sweep } from '../gc/gc.ts';
import { LeaseKeeper, type LeaseTerms } from '../log/lease-keeper.ts';
import type { CommitOptions } from '../log/machine.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import type { Rows } from '../part/merge.ts';
import type { EncodedUpdate, Part, Run } from '../part/part.ts';
import type { InlinePart } from '../part/part-writer.ts';
import { RunWriter } from '../part/run-writer.ts';
import { requireLease } from '../state/lease-commands.ts';
import type { ShardState } from '../state/state.ts';
import { totalsOf } from '../state/totals.ts';

const PUTS_AT_ONCE = 3;
const UPDATES_PER_SLICE = 1024;

export interface UploadOptions extends Omit<CommitOptions, 'backoff' | 'checkpoint'> {
  readonly terms?: ((state: ShardState) => LeaseTerms) | undefined;
  /** Is offered each part before it is uploaded. If it returns a part, that part is used and nothing is uploaded. */
  readonly keep?: ((part: InlinePart) => Promise<Part | undefined>) | undefined;
  /** Called with each blob's name and bytes once the blob is stored. */
  readonly onPut?: ((blob: string, bytes: Buffer) => void) | undefined;
}

export interface WriteOptions {
  /** Whether a small run may stay inline, and so need neither a lease nor a blob. */
  readonly inline: boolean;
  /** Inline bytes that will leave the state when this run enters it. */
  readonly freedInlineBytes?: number | undefined;
  readonly settledTs?: number | undefined;
  /** Parts are cut at no less than this size. */
  readonly leastPartBytes?: number | undefined;
}

/**
 * The blobs of a future batch, uploaded under one lease. The lease is in the state before the first blob is sent, so GC
 * leaves the blobs alone until a commit either links them or ends the lease.
 *
 * Call `finish` once the batch is linked or handed over, and otherwise `discard` or `abandon`.
 */
export class Upload {
  readonly #shard: StoredShard;
  readonly #options: UploadOptions;
  readonly #puts = new Set<Promise<unknown>>();
  #acquiring: Promise<LeaseKeeper> | undefined;
  #keeper: LeaseKeeper | undefined;
  #blobCount = 0;

  constructor(shard: StoredShard, options: UploadOptions = {}) {
    this.#shard = shard;
    this.#options = options;
  }

  /** The lease, if one was needed. */
  get leases(): string[] {
    return this.#keeper ? [this.#keeper.id] : [];
  }

  get blobCount(): number {
    return this.#blobCount;
  }

  acquire(): Promise<LeaseKeeper> {
    const { terms = (): LeaseTerms => ({}), signal, deadlineMs } = this.#options;
    this.#acquiring ??= this.#shard.folder.verify(signal, { deadlineMs }).then(async () => {
      this.#keeper = await LeaseKeeper.acquire(this.#shard, terms, this.#options);
      return this.#keeper;
    });
    return this.#acquiring;
  }

  /** Writes `updates`, which must be sorted and consolidated, as one run. Returns no run if there are no updates. */
  writeUpdates(updates: readonly EncodedUpdate[], options: WriteOptions): Promise<Run[]> {
    return this.#write(options, async (writer, drain) => {
      for (let index = 0; index < updates.length; index++) {
        writer.add(updates[index]);
        if (writer.isBehind || index % UPDATES_PER_SLICE === UPDATES_PER_SLICE - 1) await drain();
      }
    });
  }

  /** Writes a merged stream, with each diff multiplied by `sign`. */
  writeRows(chunks: AsyncIterable<Rows>, options: WriteOptions, sign: 1 | -1 = 1): Promise<Run[]> {
    return this.#write(options, async (writer, drain) => {
      for await (const { blocks, rows, times, diffs } of chunks) {
        for (let index = 0; index < rows.length; index++)
          writer.addRow(blocks[index], rows[index], times[index], diffs[index] * sign);
        await drain();
      }
    });
  }

  finish(): void {
    this.#keeper?.stop();
  }

  /** Ends the lease, and deletes those of its blobs that were not linked. */
  async discard(): Promise<void> {
    await Promise.allSettled([this.#acquiring, ...this.#puts]);
    if (!this.#keeper) return;
    const { id } = this.#keeper;
    try {
      await this.#keeper.release();
    } catch (error) {
      if (!hasCode(error, 'ShardDropped')) throw error;
      // This upload may have put blobs after the drop listed the folder, and no GC will list the folder again.
      await this.#shard.folder.erase({ prefix: id });
      return;
    }
    if (this.#blobCount === 0) return;
    await sweep(this.#shard, id);
    await deleteGarbage(this.#shard);
  }

  /** Discards the upload, unless `error` is an outage or an unknown outcome. Never throws: GC takes what is left. */
  async abandon(error: unknown): Promise<void> {
    if (hasCode(error, 'OutcomeUnknown', 'Unavailable')) await this.#acquiring?.catch(ignore);
    else await this.discard().catch(ignore);
    this.finish();
  }

  async #write(
    options: WriteOptions,
    fill: (writer: RunWriter, drain: () => Promise<void>) => Promise<void>,
  ): Promise<Run[]> {
    const { host, tuning } = this.#shard.backends;
    const writer = new RunWriter(tuning, options.settledTs, options.leastPartBytes);
    const parts: Promise<Part>[] = [];
    const drain = async (): Promise<void> => {
      throwIfAborted(this.#options.signal);
      if (writer.isBehind) await writer.collect();
      for (const part of writer.parts.splice(0)) {
        await parts.at(-PUTS_AT_ONCE);
        parts.push(this.#startPut(part));
      }
      await host.pace();
    };
    await fill(writer, drain);
    await writer.finish();
    if (parts.length === 0 && writer.parts.length === 0) return [];
    if (parts.length === 0 && writer.parts.length === 1 && this.#fitsInline(writer.parts[0], options))
      return [writer.parts];
    await drain();
    return [await Promise.all(parts)];
  }

  #fitsInline({ bytes }: Part, { inline, freedInlineBytes = 0 }: WriteOptions): boolean {
    const { inlineBatchBytes, inlineStateBytes } = this.#shard.backends.tuning;
    if (!inline || bytes > inlineBatchBytes) return false;
    return totalsOf(this.#shard.machine.state.batches).inlineBytes - freedInlineBytes + bytes <= inlineStateBytes;
  }

  #startPut(part: InlinePart): Promise<Part> {
    const put = this.#put(part, this.#blobCount++).finally(() => this.#puts.delete(put));
    this.#puts.add(put);
    return detached(put);
  }

  async #put(whole: InlinePart, count: number): Promise<Part> {
    const kept = this.#options.keep && (await this.#options.keep(whole));
    if (kept) return kept;
    const { inline, ...part } = whole;
    const { id } = await this.acquire();
    // This check only saves a useless upload. The commit that links the part checks the lease again.
    requireLease(this.#shard.machine.state, id);
    const blob = blobName(id, count);
    await this.#shard.folder.put(blob, inline, this.#options);
    this.#options.onPut?.(blob, inline);
    return { ...part, blob };
  }
}
