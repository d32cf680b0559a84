import { hasCode, messageOf, quote, VarveError } from '@varve/base';
import type { Append, Lock, Tail } from '@varve/consensus';
import type { Backends } from '../backends/backends.ts';
import type { Limits } from './shard-log.ts';

/** What a log says of an entry: `open` if no entry has its seqno yet, and `forgotten` if the log can no longer tell. */
type Verdict = 'won' | 'lost' | 'open' | 'forgotten';

/**
 * Appends an entry without the lock, and finds out for certain whether it won.
 *
 * After a timeout or a lost reply the statement may still commit, and a read that does not show the entry proves
 * nothing. So the same entry is sent again until its seqno is taken, and the token of the entry there gives the answer.
 */
export async function settle(backends: Backends, append: Append, limits: Limits): Promise<boolean> {
  const { consensus, telemetry } = backends;
  const { name, parent, entry } = append;
  for (; ; telemetry.retries.add(1, { store: 'consensus' })) {
    try {
      return await consensus.append(name, parent, entry);
    } catch (error) {
      if (leavesDoubt(error)) {
        return inquire(backends, [append], error, limits, async () =>
          (await consensus.append(name, parent, entry)) ? 'won' : verdictOn(append, await consensus.scan(name, parent)),
        );
      }
      await limits.backoff.after(error, limits.signal);
    }
  }
}

/**
 * Appends entries under a lock, all or none, and finds out for certain whether they won.
 *
 * After a timeout or a lost reply the writer takes the lock again. The second lock is granted only when the first has
 * ended, and an append cannot outlive its lock. So entries that are not in the logs by then never will be.
 */
export async function settleLocked(
  backends: Backends,
  lock: Lock,
  appends: readonly Append[],
  limits: Limits,
): Promise<boolean> {
  const { consensus } = backends;
  try {
    return await lock.append(appends);
  } catch (error) {
    if (!leavesDoubt(error)) {
      await limits.backoff.after(error, limits.signal);
      return false;
    }
    return inquire(backends, appends, error, limits, async () => {
      const again = await consensus.lock(appends.map(({ name, parent }) => ({ name, after: parent })));
      again?.release();
      const tails =
        again?.tails ?? (await Promise.all(appends.map(({ name, parent }) => consensus.scan(name, parent))));
      // The entries were appended all or none, so one log's verdict holds for all of them.
      const verdicts = appends.map((append, index) => verdictOn(append, tails[index]));
      const known = verdicts.find((verdict) => verdict === 'won' || verdict === 'lost');
      if (known || !verdicts.includes('open')) return known ?? 'forgotten';
      return again ? 'lost' : 'open';
    });
  }
}

function leavesDoubt(error: unknown): boolean {
  return hasCode(error, 'OutcomeUnknown') || !(error instanceof VarveError);
}

function verdictOn({ parent, entry }: Append, tail: Tail | undefined): Verdict {
  if (tail?.head.incarnation !== parent.incarnation) return 'forgotten';
  const winner = tail.entries.find(({ seqno }) => seqno === entry.seqno);
  if (winner) return winner.token === entry.token ? 'won' : 'lost';
  return tail.head.token === parent.token ? 'open' : 'forgotten';
}

/** Asks until there is a verdict. The signal cannot cancel this, since `Aborted` would say that nothing was applied. */
async function inquire(
  { telemetry }: Backends,
  appends: readonly Append[],
  doubt: unknown,
  { backoff }: Limits,
  ask: () => Promise<Verdict>,
): Promise<boolean> {
  let verdict: Verdict = 'open';
  while (verdict === 'open' && backoff.mayResend()) {
    await backoff.pause();
    telemetry.retries.add(1, { store: 'consensus' });
    verdict = await ask().catch((error) =>
      leavesDoubt(error) || hasCode(error, 'Unavailable') ? 'open' : 'forgotten',
    );
  }
  if (verdict === 'won' || verdict === 'lost') return verdict === 'won';
  const shards = appends.map(({ name }) => quote(name)).join(', ');
  throw new VarveError(
    'OutcomeUnknown',
    `A write to shard ${shards} may or may not have been applied. Call sync() or stats() on this handle, then look. ${messageOf(doubt)}`,
    { cause: doubt },
  );
}
