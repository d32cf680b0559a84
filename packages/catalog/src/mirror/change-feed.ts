import { type Host, hasCode, ignore, MAX_DELAY_MS, throwIfAborted } from '@varve/base';
import { recordId } from '../records/record.ts';
import { isReal, type RecordChange } from './contents.ts';

const MOST_QUEUED_COMMITS = 1024;

export interface Commit {
  readonly ts: number;
  readonly changes: readonly RecordChange[];
}

/**
 * Gives the commits that a stream begins with. They lead up to the moment at which it calls `joinFeed`, and the stream
 * goes on with the commits that are published after that moment.
 */
export type PastCommits = (joinFeed: () => void, signal: AbortSignal) => AsyncIterable<Commit>;

interface Subscriber {
  queue: Commit[];
  /** Ends the stream, with `error` if there is one, once the queue is empty. */
  ending: { readonly error: unknown } | undefined;
  wake: () => void;
}

/** Hands commits to any number of consumers, each at its own pace. */
export class ChangeFeed {
  readonly #host: Host;
  readonly #subscribers = new Set<Subscriber>();

  constructor(host: Host) {
    this.#host = host;
  }

  publish(commit: Commit): void {
    if (commit.changes.length === 0) return;
    for (const subscriber of this.#subscribers) {
      if (subscriber.queue.push(commit) > MOST_QUEUED_COMMITS) subscriber.queue = merged(subscriber.queue);
      subscriber.wake();
    }
  }

  /** Ends all current streams, with `error` if there is one. Later subscribers are not affected. */
  end(error?: unknown): void {
    for (const subscriber of this.#subscribers) {
      subscriber.ending = { error };
      subscriber.wake();
    }
    this.#subscribers.clear();
  }

  /** The commits after this call, even if the stream is first read later; or those of `past`, and all after them. */
  subscribe<T>(
    present: (commit: Commit) => T,
    signal: AbortSignal | undefined,
    past?: PastCommits,
  ): AsyncIterableIterator<T> {
    throwIfAborted(signal);
    const subscriber: Subscriber = { queue: [], ending: undefined, wake: ignore };
    const left = new AbortController();
    const leave = (): void => {
      left.abort();
      signal?.removeEventListener('abort', leave);
      this.#subscribers.delete(subscriber);
      subscriber.queue = [];
      subscriber.ending = { error: undefined };
      subscriber.wake();
    };
    signal?.addEventListener('abort', leave);
    this.#subscribers.add(subscriber);
    const joinFeed = (): void => {
      subscriber.queue = [];
    };
    const stream = this.#stream(subscriber, present, signal, leave, past?.(joinFeed, left.signal));
    return {
      next: (): Promise<IteratorResult<T>> => stream.next(),
      // A generator's own `return` would wait for the next commit, and skips `finally` if it has not begun.
      return: (): Promise<IteratorResult<T>> => {
        leave();
        return stream.return(undefined);
      },
      [Symbol.asyncIterator](): AsyncIterableIterator<T> {
        return this;
      },
    };
  }

  async *#stream<T>(
    subscriber: Subscriber,
    present: (commit: Commit) => T,
    signal: AbortSignal | undefined,
    leave: () => void,
    past: AsyncIterable<Commit> | undefined,
  ): AsyncGenerator<T> {
    try {
      try {
        if (past) for await (const commit of past) yield present(commit);
      } catch (error) {
        throwIfAborted(signal);
        // The consumer has left, or the catalog is closed. Some past commits are missing, so the queue must not follow.
        if (hasCode(error, 'Aborted', 'Closed')) return;
        throw error;
      }
      for (;;) {
        throwIfAborted(signal);
        const commit = subscriber.queue.shift();
        if (commit) yield present(commit);
        else if (subscriber.ending?.error) throw subscriber.ending.error;
        else if (subscriber.ending) return;
        else await this.#wait(subscriber);
      }
    } finally {
      leave();
    }
  }

  /** Waits for the next commit or the stream's end. The timer keeps the process alive meanwhile. */
  #wait(subscriber: Subscriber): Promise<void> {
    let cancel = ignore;
    return new Promise<void>((resolve) => {
      subscriber.wake = resolve;
      cancel = this.#host.setTimer(MAX_DELAY_MS, resolve, { keepAlive: true });
    }).finally(cancel);
  }
}

/** The net effect of several commits, as one commit or none. */
function merged(commits: readonly Commit[]): Commit[] {
  const net = new Map<string, RecordChange>();
  for (const change of commits.flatMap(({ changes }) => changes)) {
    const id = recordId(change);
    net.set(id, { ...change, before: (net.get(id) ?? change).before });
  }
  const changes = [...net.values()].filter(isReal);
  return changes.length > 0 ? [{ ts: commits[commits.length - 1].ts, changes }] : [];
}
