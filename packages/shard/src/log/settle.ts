import { hasCode, messageOf, quote, VarveError } from '@varve/base';
import type { Append, HintOptions, Lock, Tail } from '@varve/consensus';
import type { Backends } from '../backends/backends.ts';
import type { Limits } from './shard-log.ts';

/** What a log says of an entry: `open` if no entry has its seqno yet, and `forgotten` if the log can no longer tell. */
type Fate = 'won' | 'lost' | 'open' | 'forgotten';

/**
 * Appends entries without the lock, all or none, and finds out for certain whether they won.
 *
 * After a timeout or a lost reply the statement may still commit, and a read that does not show an entry proves
 * nothing. So the same entries are sent again until a seqno is taken, and the token of the entry there gives the answer.
 */
export async function settle(
  backends: Backends,
  appends: readonly Append[],
  limits: Limits,
  options?: HintOptions,
): Promise<boolean> {
  const { consensus, telemetry } = backends;
  const [{ name, parent, entry }] = appends;
  const send = (): Promise<boolean> =>
    appends.length > 1 ? consensus.appendAll(appends) : consensus.append(name, parent, entry, options);
  for (; ; telemetry.retries.add(1, { store: 'consensus' })) {
    try {
      return await send();
    } catch (error) {
      if (leavesDoubt(error)) {
        return inquire(backends, appends, error, limits, async () =>
          (await send()) ? 'won' : fateOfAll(appends, await scanAll(backends, appends)),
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
  options?: HintOptions,
): Promise<boolean> {
  const { consensus } = backends;
  try {
    return await lock.append(appends, options);
  } catch (error) {
    if (!leavesDoubt(error)) {
      await limits.backoff.after(error, limits.signal);
      return false;
    }
    return inquire(backends, appends, error, limits, async () => {
      const again = await consensus.lock(appends.map(({ name, parent }) => ({ name, after: parent })));
      again?.release();
      const fate = fateOfAll(appends, again?.tails ?? (await scanAll(backends, appends)));
      return again && fate === 'open' ? 'lost' : fate;
    });
  }
}

function leavesDoubt(error: unknown): boolean {
  return hasCode(error, 'OutcomeUnknown') || !(error instanceof VarveError);
}

function scanAll({ consensus }: Backends, appends: readonly Append[]): Promise<(Tail | undefined)[]> {
  return Promise.all(appends.map(({ name, parent }) => consensus.scan(name, parent)));
}

/** The entries are appended all or none, so a log that shows a winner decides for all of them. */
function fateOfAll(appends: readonly Append[], tails: readonly (Tail | undefined)[]): Fate {
  const fates = appends.map((append, index) => fateOf(append, tails[index]));
  return (['won', 'lost', 'open'] as const).find((fate) => fates.includes(fate)) ?? 'forgotten';
}

function fateOf({ parent, entry }: Append, tail: Tail | undefined): Fate {
  if (tail?.head.incarnation !== parent.incarnation) return 'forgotten';
  const winner = tail.entries.find(({ seqno }) => seqno === entry.seqno);
  if (winner) return winner.token === entry.token ? 'won' : 'lost';
  return tail.head.token === parent.token ? 'open' : 'forgotten';
}

/** Asks until the fate of the entries is known. The signal cannot cancel this, since `Aborted` would say that nothing was applied. */
async function inquire(
  { telemetry }: Backends,
  appends: readonly Append[],
  doubt: unknown,
  { backoff }: Limits,
  ask: () => Promise<Fate>,
): Promise<boolean> {
  let fate: Fate = 'open';
  while (fate === 'open' && backoff.mayResend()) {
    await backoff.pause();
    telemetry.retries.add(1, { store: 'consensus' });
    fate = await ask().catch((error) => (leavesDoubt(error) || hasCode(error, 'Unavailable') ? 'open' : 'forgotten'));
  }
  if (fate === 'won' || fate === 'lost') return fate === 'won';
  const shards = appends.map(({ name }) => quote(name)).join(', ');
  throw new VarveError(
    'OutcomeUnknown',
    `A write to shard ${shards} may or may not have been applied. Call sync() or stats() on this handle, then look. ${messageOf(doubt)}`,
    { cause: doubt },
  );
}
