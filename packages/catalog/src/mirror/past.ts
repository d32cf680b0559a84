import { hasCode, quote, sleep, throwIfAborted, VarveError } from '@varve/base';
import { type EncodedUpdate, type KeyedShard, newRow, sameRow } from '@varve/shard/keyed';
import { describeRecord, parseRecord, type StoredRecord } from '../records/record.ts';
import { versionHistory } from '../records/version-history.ts';
import type { Commit } from './change-feed.ts';
import { Contents } from './contents.ts';
import type { Mirror } from './mirror.ts';

/**
 * Reads a catalog's history. It builds contents of its own in the way that the mirror does, so a past record is
 * migrated as it would have been had this process followed the catalog then. It writes nothing and holds nothing.
 */
export class Past {
  readonly #shard: KeyedShard;
  readonly #mirror: Mirror;

  constructor(shard: KeyedShard, mirror: Mirror) {
    this.#shard = shard;
    this.#mirror = mirror;
  }

  /** The contents at a time that the mirror's view has reached, and the stored records that they were made from. */
  async load(ts: number, signal: AbortSignal): Promise<{ contents: Contents; stored: Map<string, StoredRecord> }> {
    const stored = new Map<string, StoredRecord>();
    // The versions are taken first, since a later takeover may drop the notes of a time that this read still gets.
    const versions = versionHistory(this.#mirror.view)(ts);
    for await (const updates of this.#shard.history.snapshot(ts, signal)) this.#apply(stored, ts, updates);
    const contents = new Contents(this.#mirror.contents.collections);
    contents.follow(ts, versions, stored, []);
    return { contents, stored };
  }

  /** The commits with `after < ts <= last`, where `last` is a time that the mirror has shown. It waits out an outage. */
  async *commits(after: number, last: number, signal: AbortSignal): AsyncGenerator<Commit> {
    for (let givenTs = after; givenTs < last; ) {
      try {
        for await (const commit of this.#replay(givenTs, last, signal)) {
          throwIfAborted(signal);
          givenTs = commit.ts;
          if (commit.changes.length > 0) yield commit;
        }
      } catch (error) {
        if (!hasCode(error, 'Unavailable')) throw error;
        await sleep(this.#shard.host, this.#shard.history.retryMs, signal);
      }
    }
  }

  async *#replay(after: number, last: number, signal: AbortSignal): AsyncGenerator<Commit> {
    const versionsAt = versionHistory(this.#mirror.view);
    const { contents, stored } = await this.load(after, signal);
    for await (const window of this.#shard.history.updates(after, last + 1, signal)) {
      for (const [ts, updates] of byTime(window)) {
        const touched = this.#apply(stored, ts, updates);
        let changes: Commit['changes'];
        try {
          changes = contents.follow(ts, versionsAt(ts), stored, touched);
        } catch {
          // This code cannot read that time. As in the mirror, its changes come with the next time that can be read.
          continue;
        }
        yield { ts, changes };
      }
    }
    // A migration may change what records mean and none of their bytes, and then has no updates.
    yield { ts: last, changes: contents.follow(last, versionsAt(last), stored, []) };
  }

  /** Applies the updates of one time, and returns the records that they touch. */
  #apply(stored: Map<string, StoredRecord>, ts: number, updates: readonly EncodedUpdate[]): StoredRecord[] {
    const touched = new Map<string, StoredRecord>();
    for (const { key, value, diff } of updates.toSorted((a, b) => a.diff - b.diff)) {
      const record = parseRecord(newRow(key, value));
      const before = stored.get(record.id);
      if (diff === 1 && !before) stored.set(record.id, record);
      else if (diff === -1 && before && sameRow(before.row, record.row)) stored.delete(record.id);
      else {
        const message = `At time ${ts}, ${describeRecord(record)} of catalog ${quote(this.#shard.name)} did not have exactly one value.`;
        throw new VarveError('Corrupt', `${message} Read a time before the damage, or after its repair.`);
      }
      touched.set(record.id, record);
    }
    return [...touched.values()];
  }
}

function byTime(updates: readonly EncodedUpdate[]): Map<number, EncodedUpdate[]> {
  const times = new Map<number, EncodedUpdate[]>();
  for (const update of updates) if (!times.get(update.ts)?.push(update)) times.set(update.ts, [update]);
  return times;
}
