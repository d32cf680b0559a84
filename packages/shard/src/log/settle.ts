import { type Backoff, hasCode, messageOf, quote, VarveError } from '@varve/base';
import type { Entry, Position } from '@varve/consensus';
import type { Backends } from '../backends/backends.ts';

export interface Proposal {
  readonly shard: string;
  readonly parent: Position;
  readonly entry: Entry;
  readonly writer: string;
}

/**
 * Appends an entry, and finds out for certain whether it won.
 *
 * After a timeout or a lost reply the statement may still commit, and a read that does not show the entry proves
 * nothing. So the same entry is sent again until its seqno is taken, and the token of the entry there gives the answer.
 * From then on the signal is ignored, since `Aborted` would claim that nothing was applied.
 */
export async function settle(
  backends: Backends,
  proposal: Proposal,
  backoff: Backoff,
  signal?: AbortSignal,
): Promise<boolean> {
  const { shard, parent, entry, writer } = proposal;
  let doubt: unknown;
  for (; ; backends.telemetry.retries.add(1, { store: 'consensus' })) {
    try {
      if (await backends.consensus.append(shard, parent, entry, writer)) return true;
      if (doubt === undefined) return false;
      const tail = await backends.consensus.scan(shard, parent);
      if (tail?.head.incarnation !== parent.incarnation) break;
      const winner = tail.entries.find(({ seqno }) => seqno === entry.seqno);
      if (winner) return winner.token === entry.token;
      // Either the winner has been truncated, or there is none yet because another writer has the turn.
      if (tail.head.token !== parent.token) break;
    } catch (error) {
      if (hasCode(error, 'OutcomeUnknown') || !(error instanceof VarveError)) doubt = error;
      else if (doubt === undefined) {
        await backoff.after(error, signal);
        continue;
      } else if (error.code !== 'Unavailable') break;
    }
    if (!backoff.mayRetry()) break;
    await backoff.pause();
  }
  throw new VarveError(
    'OutcomeUnknown',
    `A write to shard ${quote(shard)} may or may not have been applied. Call sync() or stats() on this handle, then look. ${messageOf(doubt)}`,
    { cause: doubt },
  );
}
