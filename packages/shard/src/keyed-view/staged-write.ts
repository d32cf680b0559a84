import { detached } from '@varve/base';
import type { StoredShard } from '../log/stored-shard.ts';
import { consolidate } from '../part/consolidate.ts';
import type { EncodedUpdate, Run } from '../part/part.ts';
import { GREATEST_RATIO } from '../part/section.ts';
import { Upload } from '../write/upload.ts';
import type { Row } from './row.ts';

// Few values compress by more than this.
const BEST_LIKELY_RATIO = 8;

/**
 * The runs of one keyed commit, across its attempts. Their time is set only when they are linked, and an attempt adds
 * just the difference from what is uploaded already. So losing a race costs a large write almost nothing.
 */
export class StagedWrite {
  readonly upload: Upload;
  readonly #blobs = new Map<string, Buffer>();
  readonly #uploadedRuns: Run[] = [];
  readonly #earlyLeaseBytes: number;
  #uploaded = new Map<Row, number>();

  constructor(shard: StoredShard, signal: AbortSignal | undefined) {
    // A shard's first lease checks the blob store, and a write that may stay inline must work without that store.
    const ratio = shard.folder.isVerified ? BEST_LIKELY_RATIO : GREATEST_RATIO;
    this.#earlyLeaseBytes = shard.backends.tuning.inlineBatchBytes * ratio;
    this.upload = new Upload(shard, { signal, onPut: (blob, bytes): void => void this.#blobs.set(blob, bytes) });
  }

  /** Runs that add up to these rows, which are told apart by identity. */
  async runsFor(insert: readonly Row[], retract: readonly Row[]): Promise<Run[]> {
    const wanted = new Map<Row, number>();
    for (const row of insert) wanted.set(row, 1);
    for (const row of retract) wanted.set(row, -1);
    const updates: EncodedUpdate[] = [];
    const add = (row: Row, diff: number): unknown =>
      diff !== 0 && updates.push({ key: row.key, value: row.value, ts: 0, diff });
    for (const [row, diff] of wanted) add(row, diff - (this.#uploaded.get(row) ?? 0));
    for (const [row, diff] of this.#uploaded) if (!wanted.has(row)) add(row, -diff);

    // The lease is fetched while the updates are packed. If they stay inline after all, the commit ends it unused.
    const rawBytes = updates.reduce((sum, { key, value }) => sum + key.length + value.length, 0);
    const leased = rawBytes > this.#earlyLeaseBytes ? detached(this.upload.acquire()) : undefined;
    const runs = await this.upload.writeUpdates(consolidate(updates), { inline: true });
    if (leased) await leased;
    if (runs.length === 0 || runs[0][0].inline) return [...this.#uploadedRuns, ...runs];
    this.#uploaded = wanted;
    this.#uploadedRuns.push(...runs);
    return [...this.#uploadedRuns];
  }

  /** The same runs, readable without a download. */
  local(runs: readonly Run[]): readonly Run[] {
    if (this.#blobs.size === 0) return runs;
    return runs.map((run) => run.map((part) => (part.blob ? { ...part, inline: this.#blobs.get(part.blob) } : part)));
  }
}
