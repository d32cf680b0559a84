import { Backoff } from '@varve/base';
import type { Store } from 'varve';
import { gate } from '../support/shards.ts';

/** What the log entries of these commands contain, in a call and on the wire. */
export const APPEND = '"append":{';
export const MERGE = '"merge":{';

type Send = () => Promise<boolean>;

/**
 * Hands `handle` the first entry of this store that contains `text`, and each repeat of it. The store must have its
 * consensus object to itself, which stores in memory do not.
 */
export function interceptCommit(store: Store, text: string, handle: (send: Send, attempt: number) => Promise<boolean>) {
  const { consensus } = store.backends;
  const append = consensus.append.bind(consensus);
  const seen = { attempts: 0, seqno: 0, token: '' };
  consensus.append = (name, parent, entry) => {
    const send = () => append(name, parent, entry);
    if (seen.attempts === 0 && entry.change.includes(text)) {
      Object.assign(seen, { seqno: entry.seqno, token: entry.token });
    }
    return entry.token === seen.token ? handle(send, ++seen.attempts) : send();
  };
  return seen;
}

/** Stops the store just before one attempt at a commit. Its lease renewals queue behind that, as in a frozen process. */
export function pauseCommit(store: Store, text: string, pausedAttempt = 1) {
  const [reached, resumed] = [gate(), gate()];
  const seen = interceptCommit(store, text, async (send, attempt) => {
    if (attempt === pausedAttempt) {
      reached.open();
      await resumed.opened;
    }
    return send();
  });
  return { seen, reached: reached.opened, resume: resumed.open };
}

/** Returns a function that makes the store's deadlines pass. */
export function controlDeadlines(store: Store): () => void {
  const { host, tuning } = store.backends;
  let skippedMs = 0;
  const skipping = { ...host, elapsedMs: () => host.elapsedMs() + skippedMs };
  store.backends.backoff = () => new Backoff(skipping, tuning.timeoutMs);
  return () => {
    skippedMs += tuning.timeoutMs;
  };
}
