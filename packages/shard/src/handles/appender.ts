import { type Call, CallQueue, throwIfAborted } from '@varve/base';
import type { OpenShard } from '../lifecycle/open-shard.ts';
import type { EncodedUpdate } from '../part/part.ts';
import type { Additions, AppendOptions } from '../write/additions.ts';
import { AppendClaims } from '../write/append-claims.ts';
import { appendNext } from '../write/append-next.ts';
import { compareAndAppend } from '../write/compare-and-append.ts';
import type { Member } from '../write/staging.ts';
import { AppendGroup } from './append-group.ts';

/** What one append adds through one handle. */
export interface QueuedAppend {
  readonly appender: Appender;
  readonly additions: Additions;
}

/** The queue of one handle's appends, which take effect in the order made. */
export class Appender {
  readonly shard: OpenShard;
  readonly claims: AppendClaims;
  readonly #queue: CallQueue;
  /** The group of `append` calls that is last in the queue and has not begun, which a new `append` can join. */
  #lastGroup: AppendGroup | undefined;

  constructor(shard: OpenShard) {
    this.shard = shard;
    this.#queue = new CallQueue(shard.backends.host, shard.backends.tuning);
    this.claims = new AppendClaims(shard);
  }

  /**
   * Calls `write` once the append is at the front of every shard's queue. It enters all of the queues at once, so any
   * two appends are in the same order in every queue, and cannot wait for each other.
   */
  static #run<T>(
    appends: readonly QueuedAppend[],
    signal: AbortSignal | undefined,
    write: (members: readonly Member[], call: Call) => Promise<T>,
    hasAppended: (result: T) => boolean,
  ): Promise<T> {
    appends[0].appender.shard.backends.assertWritable();
    const atFront = ({ appender }: QueuedAppend): Promise<number> =>
      new Promise((resolve, reject) => {
        const hold = ({ deadlineMs = Infinity }: Call): Promise<unknown> => {
          resolve(deadlineMs);
          return result;
        };
        appender.enqueue(hold, { signal }).catch(reject);
      });
    const result = Promise.all(appends.map(atFront)).then(async (deadlines) => {
      const members = appends.map(({ appender, additions }) => ({
        shard: appender.shard,
        claims: appender.claims,
        additions,
      }));
      const written = await write(members, { signal, deadlineMs: Math.min(...deadlines) });
      if (hasAppended(written)) await Promise.all(members.map(({ shard }) => shard.maintenance.appended()));
      return written;
    });
    return result;
  }

  /** Appends to all of the shards or to none, and returns the uppers that it found. */
  static compareAndAppend(appends: readonly QueuedAppend[], options: AppendOptions): Promise<number[]> {
    return Appender.#run(
      appends,
      options.signal,
      (members, call) => compareAndAppend(members, options, call),
      (uppers) => uppers.every((upper) => upper === options.expectedUpper),
    );
  }

  /** Appends to all of the shards at the next time of all, and returns that time. */
  static appendNext(appends: readonly QueuedAppend[], signal: AbortSignal | undefined): Promise<number> {
    return Appender.#run(appends, signal, appendNext, () => true);
  }

  /** Appends at the next time, in one commit with the other calls that are waiting, and returns that time. */
  append(updates: readonly EncodedUpdate[], signal: AbortSignal | undefined): Promise<number> {
    this.shard.assertOpen();
    this.shard.backends.assertWritable();
    throwIfAborted(signal);
    return (this.#lastGroup ?? this.#enqueueGroup()).join(updates, signal);
  }

  /** Runs `task` after the appends made so far, and before any later one. */
  enqueue<T>(task: (call: Call) => Promise<T>, call: Call): Promise<T> {
    const { backends, machine } = this.shard;
    this.#lastGroup = undefined;
    return this.shard.track(() =>
      backends.telemetry.measure('append', machine.name, () => this.#queue.run(task, call)),
    );
  }

  #enqueueGroup(): AppendGroup {
    const group = new AppendGroup(this.shard, this.claims);
    const close = (): void => {
      if (this.#lastGroup === group) this.#lastGroup = undefined;
    };
    const run = (call: Call): Promise<void> => {
      close();
      return group.commit(call);
    };
    this.enqueue(run, {}).catch((error) => {
      close();
      group.fail(error);
    });
    this.#lastGroup = group;
    return group;
  }
}
