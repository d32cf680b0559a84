import { ignore } from '@varve/base';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import type { EncodedRange } from '../part/key-range.ts';
import { updateAt, updatesOf } from '../part/merge.ts';
import type { EncodedUpdate, Run } from '../part/part.ts';
import { mergeRuns, recoverFromReplacement } from '../read/merge-runs.ts';
import { readWindow } from '../read/time-window.ts';
import type { Meta } from '../state/state.ts';

const MOST_QUEUED_APPENDS = 4096;

export interface WatchedUpdates {
  readonly updates: readonly EncodedUpdate[];
  /** For a cache, the commit that made the updates. They are then all of that commit's updates in the range. */
  readonly commit?: Pick<LoggedAppend, 'note' | 'meta' | 'atMs'>;
}

export type WatchEvent =
  | WatchedUpdates
  /** Some or all of the updates with `lower <= ts < upper` were merged away before they could be read. */
  | { readonly missed: { readonly lower: number; readonly upper: number } };

interface LoggedAppend {
  readonly lower: number;
  readonly upper: number;
  readonly runs: readonly Run[];
  readonly note: string | undefined;
  readonly meta: Meta;
  /** When this process learned of the append, by the database's clock. */
  readonly atMs: number;
}

/**
 * The updates from the machine's `upper` on, until the shard is closed.
 *
 * A watch takes no hold, and a cache's `since` passes a time as soon as the time is written. So where the state can no
 * longer tell the times apart, the watch reads the runs that each log entry appended.
 */
export async function* watchUpdates(
  shard: OpenShard,
  range: EncodedRange,
  signal: AbortSignal,
): AsyncGenerator<WatchEvent> {
  const { machine, follower } = shard;
  const appends: LoggedAppend[] = [];
  let fromTs = machine.state.upper;
  let lower = fromTs;
  const stopObserving = machine.observe(({ upper, meta }, change) => {
    if (change?.append) appends.push({ lower, ...change.append, note: change.note, meta, atMs: machine.nowMs() });
    if (appends.length > MOST_QUEUED_APPENDS) appends.shift();
    lower = upper;
  });
  const stopFollowing = follower.follow(ignore);
  try {
    while (fromTs !== Infinity) {
      await follower.until((state) => state.upper > fromTs, signal);
      while (appends.length > 0 && appends[0].upper <= fromTs) appends.shift();
      const { since, upper } = machine.state;
      if (since < fromTs || since === 0) {
        try {
          const window = await readWindow(shard, { fromTs, untilTs: upper, range, signal, decode: updateAt });
          fromTs = window.upper;
          yield { updates: window.updates };
        } catch (error) {
          await recoverFromReplacement(shard, error, signal);
        }
      } else if (appends.length > 0 && appends[0].lower <= fromTs) {
        const [append] = appends;
        yield* readAppend(shard, { ...append, lower: fromTs }, range, signal);
        fromTs = append.upper;
      } else {
        const missed = { lower: fromTs, upper: appends.at(0)?.lower ?? upper };
        fromTs = missed.upper;
        yield { missed };
      }
    }
  } finally {
    stopObserving();
    stopFollowing();
  }
}

async function* readAppend(
  shard: OpenShard,
  { lower, upper, runs, ...commit }: LoggedAppend,
  range: EncodedRange,
  signal: AbortSignal,
): AsyncGenerator<WatchEvent> {
  // A cache fits in memory, and it takes a whole commit to tell which entries were removed. Other shards are streamed.
  const gathered: EncodedUpdate[][] | undefined = shard.machine.state.kind === 'cache' ? [] : undefined;
  try {
    for await (const rows of mergeRuns(shard, runs, { range, fromTs: lower, signal })) {
      if (gathered) gathered.push(updatesOf(rows));
      else yield { updates: updatesOf(rows) };
    }
    if (gathered) yield { updates: gathered.flat(), commit };
  } catch (error) {
    await recoverFromReplacement(shard, error, signal);
    yield { missed: { lower, upper } };
  }
}
