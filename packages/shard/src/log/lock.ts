import { abortable, ignore, quote, throwIfAborted, VarveError } from '@varve/base';
import { type HintOptions, LOCK_MS, type Lock, type LockRequest } from '@varve/consensus';
import { settle, settleLocked } from './settle.ts';
import type { Limits, Proposal, ShardLog } from './shard-log.ts';

/**
 * Waits for the lock on some logs of one store, and reads each log to its end. The caller releases the lock. Returns
 * undefined if the lock was not taken, and the logs must be read before another try.
 */
export async function lockLogs(logs: readonly ShardLog[], { backoff, signal }: Limits): Promise<Lock | undefined> {
  const { consensus, telemetry } = logs[0].backends;
  const asked = logs.map(requestFor);
  const locking = consensus.lock(asked);
  try {
    const lock = await abortable(locking, signal);
    throwIfAborted(signal);
    for (const [index, tail] of lock?.tails.entries() ?? []) logs[index].absorb(asked[index].after, tail);
    return lock;
  } catch (error) {
    // A call that was cancelled while it waited still gets the lock later, and must then release it.
    locking.then((lock) => lock?.release(), ignore);
    await backoff.after(error, signal);
    telemetry.retries.add(1, { store: 'consensus' });
    return undefined;
  }
}

function requestFor(log: ShardLog): LockRequest {
  let hasScanned = false;
  const catchUp = (): number => {
    // The log stands still under the lock, so one scan is enough. If it fails, the lock reads the entries itself.
    if (!hasScanned) log.syncOnce().catch(ignore);
    hasScanned = true;
    return log.state.seqno;
  };
  return { name: log.name, after: log.position, catchUp };
}

/** Appends each proposal to its log, all or none, and ends the lock if any. False if none was appended, for certain. */
export async function appendProposals(
  lock: Lock | undefined,
  writes: readonly (readonly [ShardLog, Proposal])[],
  limits: Limits,
  options?: HintOptions,
): Promise<boolean> {
  const proposals = writes.map(([, proposal]) => proposal);
  let outcome: Promise<boolean> | undefined;
  const { backends } = writes[0][0];
  const sendAll = (): Promise<boolean> =>
    (outcome ??= lock
      ? settleLocked(backends, lock, proposals, limits, options)
      : settle(backends, proposals, limits, options));
  const [hasWon] = await Promise.all(writes.map(([log, proposal]) => log.submit(proposal, sendAll)));
  return hasWon;
}

/** Counts an attempt that did not land, and throws if there is no time for another and `mustRetry` is not set. */
export function countLoss(logs: readonly ShardLog[], { backoff }: Limits, mustRetry = false): void {
  for (const { backends, name } of logs) backends.telemetry.conflicts.add(1, { shard: name });
  if (backoff.mayRetry() || mustRetry) return;
  throw new VarveError(
    'Unavailable',
    `Other writers kept shard ${logs.map(({ name }) => quote(name)).join(', ')} busy until the deadline. Try again, or ` +
      `raise timeoutMs. Beside busy writers, a write that takes over ${LOCK_MS} ms to work out has to be split up.`,
  );
}
