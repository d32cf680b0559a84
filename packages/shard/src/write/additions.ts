import { checkFrontier, checkInteger, checkOptions, invalid, VarveError } from '@varve/base';
import { consolidate } from '../part/consolidate.ts';
import { type EncodedUpdate, retimed } from '../part/part.ts';
import { totalsOfRuns } from '../state/totals.ts';
import type { FinishedBatch } from './batch-handle.ts';

/** The times that an append covers. */
export interface AppendOptions {
  /** The append applies only if the shard's `upper` is this. */
  readonly expectedUpper: number;
  /** `Infinity` closes the shard to further writes. */
  readonly newUpper: number;
  /** Cancels the append. An append that fails with `Aborted` was not applied. */
  readonly signal?: AbortSignal | undefined;
}

/** `ts` is the time that finished batches are moved to. */
export type BatchAppendOptions = AppendOptions & { readonly ts?: number | undefined };

/** What one append adds to one shard: updates that are still in memory, and parts that are uploaded already. */
export interface Additions extends FinishedBatch {
  /** Sorted and consolidated. */
  readonly updates: readonly EncodedUpdate[];
}

export function checkBounds(options: AppendOptions, more: string[] = []): void {
  checkOptions(options, ['expectedUpper', 'newUpper', 'signal', ...more]);
  checkFrontier('expectedUpper', options.expectedUpper);
  checkFrontier('newUpper', options.newUpper);
  if (options.newUpper < options.expectedUpper) {
    throw invalid('newUpper', `at least expectedUpper (${options.expectedUpper})`, options.newUpper);
  }
}

/** Throws unless everything lies within the append's times. With `truncate`, the batches need not. */
export function additionsOf(
  updates: EncodedUpdate[],
  batches: readonly FinishedBatch[],
  options: BatchAppendOptions & { readonly truncate?: boolean | undefined },
): Additions {
  const { truncate = false } = options;
  if (typeof truncate !== 'boolean') throw invalid('truncate', 'true or false', truncate);
  const moved = batches.map((batch) => atTime(batch, options.ts));
  const runs = moved.flatMap((batch) => batch.runs);
  const leases = moved.flatMap((batch) => batch.leases);
  if (new Set(leases).size < leases.length)
    throw new VarveError('InvalidArgument', 'A batch is listed twice. List each once.');
  for (const { minTs, maxTs } of truncate ? [] : runs.flat()) for (const ts of [minTs, maxTs]) checkTime(ts, options);
  for (const { ts } of updates) checkTime(ts, options);
  return { updates: consolidate(updates), runs, leases };
}

function checkTime(ts: number, { expectedUpper, newUpper }: AppendOptions): void {
  if (ts >= expectedUpper && ts < newUpper) return;
  throw invalid("An update's ts", `at least expectedUpper (${expectedUpper}) and below newUpper (${newUpper})`, ts);
}

function atTime(batch: FinishedBatch, ts: number | undefined): FinishedBatch {
  if (ts === undefined) return batch;
  checkInteger('ts', ts);
  const { minTs, maxTs } = totalsOfRuns(batch.runs);
  if (minTs >= maxTs) return { ...batch, runs: retimed(batch.runs, ts) };
  const message = `A batch with times from ${minTs} to ${maxTs} cannot be moved to one ts. AppendRequest it with bounds that cover its times and without ts, or build it again.`;
  throw new VarveError('InvalidArgument', message);
}
