import { hasCode, messageOf } from '@varve/base';
import type { EncodedRange, KeyedShard, KeyedView, ViewEvent } from '@varve/shard/keyed';
import type { Collection } from '../records/collection.ts';
import { versionOf } from '../records/meta.ts';
import { catalogRange, parseRecord, type StoredRecord } from '../records/record.ts';
import { ChangeFeed } from './change-feed.ts';
import { Contents } from './contents.ts';

/**
 * Keeps a catalog's contents in step with its shard.
 *
 * When the shard holds something that this code cannot read, such as a newer version or a record that a migration
 * throws on, the mirror stalls: the contents stay as they last were, until a later commit removes the cause.
 */
export class Mirror {
  readonly view: KeyedView<StoredRecord>;
  readonly contents: Contents;
  readonly feed: ChangeFeed;
  /** Set once opening has succeeded. Until then, `openCatalog` throws any failure. */
  report: ((error: unknown) => void) | undefined;
  #stall: unknown;

  constructor(shard: KeyedShard, collections: readonly Collection[]) {
    this.contents = new Contents(collections);
    this.feed = new ChangeFeed(shard.host);
    this.view = shard.view({
      rangeOf: (): EncodedRange => catalogRange(),
      parse: parseRecord,
      keyOf: ({ id }): string => id,
      onEvent: (event): void => this.#onEvent(event),
      onError: (error): void => this.#failed(error),
      limitBytes: Number.MAX_SAFE_INTEGER,
    });
  }

  /** Throws unless the contents are those of the view's time. */
  assertInStep(): void {
    if (this.#stall) throw this.#stall;
  }

  #onEvent({ changes }: ViewEvent<StoredRecord>): void {
    const { meta, upper, entries } = this.view;
    const ts = upper - 1;
    const touched = changes.map(({ before, after }) => (after ?? before) as StoredRecord);
    try {
      this.feed.publish({ ts, changes: this.contents.follow(ts, (name) => versionOf(meta, name), entries, touched) });
      this.#stall = undefined;
    } catch (error) {
      const isNewCause = !this.#stall || messageOf(this.#stall) !== messageOf(error);
      this.#stall = error;
      if (isNewCause) this.#failed(error);
    }
  }

  #failed(error: unknown): void {
    if (!hasCode(error, 'Unavailable')) this.feed.end(error);
    this.report?.(error);
  }
}
