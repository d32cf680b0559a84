import { detached } from '@varve/base';
import type { CommitOptions } from '../log/machine.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import { consolidate } from '../part/consolidate.ts';
import type { EncodedUpdate, Run } from '../part/part.ts';
import { RunWriter } from '../part/run-writer.ts';
import { GREATEST_RATIO } from '../part/section.ts';
import { totalsOf } from '../state/totals.ts';
import { Upload } from '../write/upload.ts';
import type { Row } from './row.ts';

// Few values compress by more than this.
const BEST_LIKELY_RATIO = 8;
/**
 * On a busy log the limits on inline bytes are this much wider. Every writer must download an upload before it can
 * commit, so uploads would turn a short delay of the merges into a long one for all.
 */
const BUSY_INLINE_FACTOR = 4;
// How far `addDifference` looks ahead in the old list for a row, before it falls back on its map.
const LOOKAHEAD_ROWS = 32;

interface RowChanges {
  readonly insert?: readonly Row[];
  readonly retract?: readonly Row[];
}

/**
 * The runs of one keyed commit, across its attempts. The runs get their time only when they are linked, and an attempt
 * adds just the difference from what is uploaded already. So losing a race costs a large write almost nothing.
 */
export class StagedWrite {
  readonly upload: Upload;
  readonly #shard: StoredShard;
  readonly #blobs = new Map<string, Buffer>();
  readonly #uploadedRuns: Run[] = [];
  #uploaded: RowChanges = {};
  /** The runs that were last returned, which are reused for as long as the wanted rows stay the same. */
  #last: { readonly wanted: RowChanges; readonly runs: readonly Run[] } | undefined;

  constructor(shard: StoredShard, call: CommitOptions) {
    this.#shard = shard;
    this.upload = new Upload(shard, { ...call, onPut: (blob, bytes): void => void this.#blobs.set(blob, bytes) });
  }

  /** Runs that add up to these rows, made without any I/O. Undefined if that may take an upload. */
  async runsInMemoryFor(wanted: RowChanges): Promise<readonly Run[] | undefined> {
    const { backends, machine } = this.#shard;
    const factor = machine.contention.hasRivals ? BUSY_INLINE_FACTOR : 1;
    const inlineBatchBytes = factor * backends.tuning.inlineBatchBytes;
    const inlineStateBytes = factor * backends.tuning.inlineStateBytes;
    // Rows that may not fit are left to `uploadedRunsFor` the first time, so that they are packed only once.
    if (!this.#last && bytesOf(wanted.insert) + bytesOf(wanted.retract) > inlineBatchBytes) return undefined;
    if (this.#last && sameChanges(wanted, this.#last.wanted)) return this.#last.runs;

    // A correction to an upload may take more inline room. While it was uploaded, rival writers could outdate it again.
    const roomBytes =
      this.#uploadedRuns.length > 0
        ? backends.tuning.inlineStateBytes
        : Math.min(inlineBatchBytes, inlineStateBytes - totalsOf(machine.state.batches).inlineBytes);
    const updates = this.#missingFor(wanted);
    if (rawBytesOf(updates) > Math.max(roomBytes, 0) * BEST_LIKELY_RATIO) return undefined;
    const writer = new RunWriter(backends.tuning);
    for (const update of updates) writer.add(update);
    await writer.finish();
    const [part, second] = writer.parts;
    if (second || (part && part.bytes > roomBytes)) return undefined;
    this.#last = { wanted, runs: part ? [...this.#uploadedRuns, [part]] : [...this.#uploadedRuns] };
    return this.#last.runs;
  }

  /** Runs that add up to these rows. What does not fit inline is uploaded. */
  async uploadedRunsFor(wanted: RowChanges): Promise<readonly Run[]> {
    const { backends, folder } = this.#shard;
    const updates = this.#missingFor(wanted);
    // The lease is fetched while the rows are packed. If they stay inline after all, the commit ends it unused.
    // A shard's first lease checks the blob store, and a write that may stay inline must work without that store.
    const leaseBytes = backends.tuning.inlineBatchBytes * (folder.isVerified ? BEST_LIKELY_RATIO : GREATEST_RATIO);
    const leased = rawBytesOf(updates) > leaseBytes ? detached(this.upload.acquire()) : undefined;
    const runs = await this.upload.writeUpdates(updates, { inline: true });
    if (leased) await leased;
    this.#last = { wanted, runs: [...this.#uploadedRuns, ...runs] };
    if (runs[0]?.[0].blob) {
      this.#uploaded = wanted;
      this.#uploadedRuns.push(...runs);
    }
    return this.#last.runs;
  }

  /** The same runs, readable without a download. */
  local(runs: readonly Run[]): readonly Run[] {
    if (this.#blobs.size === 0) return runs;
    return runs.map((run) => run.map((part) => (part.blob ? { ...part, inline: this.#blobs.get(part.blob) } : part)));
  }

  /** The updates that turn what is uploaded into `wanted`, consolidated. */
  #missingFor(wanted: RowChanges): EncodedUpdate[] {
    const diffs = new Map<Row, number>();
    addDifference(diffs, 1, wanted.insert, this.#uploaded.insert);
    addDifference(diffs, -1, wanted.retract, this.#uploaded.retract);
    const updates: EncodedUpdate[] = [];
    for (const [row, diff] of diffs) if (diff !== 0) updates.push({ key: row.key, value: row.value, ts: 0, diff });
    return consolidate(updates);
  }
}

/**
 * Adds `sign` to the diff of each of `rows`, and takes it from each of `oldRows`. Rows are told apart by identity.
 * A plan that runs again lists nearly the same rows in the same order, so most of them cancel without touching the map.
 */
function addDifference(
  diffs: Map<Row, number>,
  sign: number,
  rows: readonly Row[] = [],
  oldRows: readonly Row[] = [],
): void {
  const add = (row: Row, diff: number): unknown => diffs.set(row, (diffs.get(row) ?? 0) + diff);
  let next = 0;
  for (const row of rows) {
    const end = Math.min(next + LOOKAHEAD_ROWS, oldRows.length);
    let found = next;
    while (found < end && oldRows[found] !== row) found++;
    if (found === end) add(row, sign);
    else {
      while (next < found) add(oldRows[next++], -sign);
      next++;
    }
  }
  while (next < oldRows.length) add(oldRows[next++], -sign);
}

function sameChanges(a: RowChanges, b: RowChanges): boolean {
  const same = (rows: readonly Row[] = [], others: readonly Row[] = []): boolean =>
    rows.length === others.length && rows.every((row, index) => row === others[index]);
  return same(a.insert, b.insert) && same(a.retract, b.retract);
}

function bytesOf(rows: readonly Row[] = []): number {
  return rows.reduce((sum, row) => sum + row.bytes, 0);
}

function rawBytesOf(updates: readonly EncodedUpdate[]): number {
  return updates.reduce((sum, { key, value }) => sum + key.length + value.length, 0);
}
