import { hasCode, messageOf } from '@varve/base';
import type { EncodedRange, KeyedShard, KeyedView, Meta, ViewEvent } from '@varve/shard/keyed';
import type { Collection } from '../records/collection.ts';
import { versionOf } from '../records/meta.ts';
import { catalogRange, parseRecord, type RecordName, recordId, type StoredRecord } from '../records/record.ts';
import { ChangeFeed } from './change-feed.ts';
import { Contents, type RecordChange } from './contents.ts';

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
  /** The shard's meta at the time that the contents show. */
  #meta: Meta | undefined;

  constructor(shard: KeyedShard, collections: readonly Collection[]) {
    this.contents = new Contents(collections);
    this.feed = new ChangeFeed(shard.host);
    this.view = shard.view({
      rangeOf: (): EncodedRange => catalogRange(),
      parse: parseRecord,
      onEvent: (event): void => this.#onEvent(event),
      onError: (error): void => this.#failed(error),
      limitBytes: Number.MAX_SAFE_INTEGER,
    });
  }

  /** Throws unless the contents are those of the view's time. */
  assertInStep(): void {
    if (this.#stall) throw this.#stall;
  }

  show(ts: number, changes: readonly RecordChange[]): void {
    this.contents.apply(ts, changes);
    if (changes.length > 0) this.feed.publish({ ts, changes });
  }

  #onEvent({ changes }: ViewEvent<StoredRecord>): void {
    const { meta, upper } = this.view;
    try {
      const touched = this.#canContinueTo(meta)
        ? changes.map(({ before, after }) => after ?? { ...(before as StoredRecord), row: undefined })
        : this.#everything();
      this.show(upper - 1, this.contents.changesFor(meta, touched));
      this.#meta = meta;
      this.#stall = undefined;
    } catch (error) {
      const isNews = !this.#stall || messageOf(this.#stall) !== messageOf(error);
      this.#stall = error;
      if (isNews) this.#failed(error);
    }
  }

  /** Whether every collection keeps its version. A new version changes what even an unchanged row means. */
  #canContinueTo(meta: Meta): boolean {
    const last = this.#meta;
    if (!last || this.#stall) return false;
    return (
      last === meta || this.contents.collections.every(({ name }) => versionOf(last, name) === versionOf(meta, name))
    );
  }

  *#everything(): Generator<RecordName> {
    yield* this.view.entries.values();
    for (const name of this.contents.names()) if (!this.view.entries.has(recordId(name))) yield name;
  }

  #failed(error: unknown): void {
    if (!hasCode(error, 'Unavailable')) this.feed.end(error);
    this.report?.(error);
  }
}
