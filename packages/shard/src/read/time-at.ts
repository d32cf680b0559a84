import { types } from 'node:util';
import { abortable, invalid, quote, VarveError } from '@varve/base';
import type { StoredShard } from '../log/stored-shard.ts';
import { historyOf, isUnmarked, type Mark, marksOf, timeBy, withMark } from '../state/history.ts';
import { latestTime } from '../state/since.ts';
import type { ShardState } from '../state/state.ts';

/**
 * A mark for the latest time that this process knows of. It asks the database for its clock, since `Machine.nowMs` is
 * an estimate that runs behind, and would date the commit too early.
 */
export async function readMark({ backends, machine }: StoredShard, signal?: AbortSignal): Promise<Mark> {
  const ts = latestTime(machine.state);
  const [head] = await abortable(backends.consensus.poll([machine.name]), signal);
  if (head) return { ts, atMs: head.nowMs };
  // This throws if the shard has been dropped.
  await abortable(machine.syncOnce(), signal);
  throw new VarveError('Unavailable', `The server that answered does not have shard ${quote(machine.name)} yet.`);
}

/** The last time that is known to have been committed by `date`. Throws `SinceAdvanced` unless it can be read. */
export async function timeAt(shard: StoredShard, date: Date | number, signal?: AbortSignal): Promise<number> {
  const { backends, machine } = shard;
  const atMs = new Date(types.isDate(date) || typeof date === 'number' ? date : Number.NaN).getTime();
  if (Number.isNaN(atMs)) throw invalid('The date', 'a valid Date, or milliseconds since 1970', date);
  const state = await machine.sync(signal);
  let marks = marksOf(state);
  if (isUnmarked(state) && atMs > machine.nowMs())
    marks = withMark(marks, await backends.retry('consensus', () => readMark(shard, signal), signal));
  const ts = timeBy(marks, atMs);
  if (ts !== undefined && ts >= state.since) return ts;
  const message = `Shard ${quote(state.name)} has no history as of ${new Date(atMs).toISOString()}. ${reachOf(state)}`;
  throw new VarveError('SinceAdvanced', message);
}

function reachOf(state: ShardState): string {
  const history = historyOf(state);
  if (!history) return 'Open it with retainMs, and it records when its times are committed from then on.';
  if (!history.oldest) return 'It has recorded no commit yet.';
  return `It goes back to ${new Date(history.oldest.atMs + 1).toISOString()}, with a retainMs of ${history.retainMs}.`;
}
