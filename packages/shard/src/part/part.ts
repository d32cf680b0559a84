import { quote, VarveError } from '@varve/base';
import type { KeyBounds } from './key-range.ts';

/** What the state knows of a part. It has either `blob` or `inline`. */
export interface Part extends KeyBounds {
  /** The blob's name within the shard's folder. */
  readonly blob?: string | undefined;
  readonly inline?: Buffer | undefined;
  readonly bytes: number;
  /** The index is the end of the part. `checksum` covers the index, which holds the checksums of all other bytes. */
  readonly indexBytes: number;
  readonly checksum: number;
  readonly updates: number;
  /** The size of the updates before compression. */
  readonly rawBytes: number;
  /** The share of `rawBytes` in retractions that a merge may yet cancel. */
  readonly retractedBytes: number;
  /** The sum of the diffs' magnitudes, for ruling out an overflow without a read. */
  readonly weight: number;
  /** A read adds the difference between `minTs` and the index's least time, so changing `minTs` moves every update. */
  readonly minTs: number;
  readonly maxTs: number;
}

/** Parts that together are sorted by key, value and time, and consolidated. */
export type Run = readonly Part[];

/** An update with its key and value encoded. */
export interface EncodedUpdate {
  readonly key: Buffer;
  readonly value: Buffer;
  readonly ts: number;
  readonly diff: number;
}

/** Moves runs whose updates all have one time to `ts`, without touching their bytes. */
export function retimed(runs: readonly Run[], ts: number): Run[] {
  return runs.map((run) => run.map((part) => ({ ...part, minTs: ts, maxTs: ts })));
}

function describeDamage(shard: string, part: Part, problem: string): string {
  const name = part.blob ?? `inline-${part.checksum.toString(16)}`;
  return `Part ${name} of shard ${quote(shard)} ${problem}. Run \`cache-admin verify\`, then restore or drop the shard.`;
}

export function damagedPart(shard: string, part: Part, problem: string, cause?: unknown): VarveError {
  return new VarveError('Corrupt', describeDamage(shard, part, `is damaged: ${problem}`), { cause });
}

/** A part's blob is absent. That is damage only if the current state still lists the part. */
export class PartMissing extends VarveError {
  readonly blob: string | undefined;

  constructor(shard: string, part: Part) {
    super('Corrupt', describeDamage(shard, part, 'is missing from the blob store'));
    this.blob = part.blob;
  }
}
