import { sameRow } from '@varve/shard/keyed';
import type { Collection, LiveRecord } from '../records/collection.ts';
import type { Versions } from '../records/meta.ts';
import { type RecordName, recordId, type StoredRecord } from '../records/record.ts';
import { Table } from '../records/table.ts';

export interface RecordChange extends RecordName {
  readonly before: LiveRecord | undefined;
  readonly after: LiveRecord | undefined;
}

export function isReal({ before, after }: RecordChange): boolean {
  return before && after ? !sameRow(before.row, after.row) : before !== after;
}

/**
 * The declared collections in their declared versions, whatever versions are stored.
 *
 * The user's functions, which may throw, all run before anything is changed. So the contents are always those of one
 * time.
 */
export class Contents {
  ts = -1;
  readonly tables = new Map<string, Table>();
  readonly collections: readonly Collection[];
  /** The collections' stored versions at `ts`. Undefined unless the last call of `follow` succeeded. */
  #versions: string | undefined;

  constructor(collections: readonly Collection[]) {
    this.collections = collections;
    for (const collection of collections) this.tables.set(collection.name, new Table(collection));
  }

  /** The tables as they are now, for a snapshot. `apply` copies a shared table before it changes it. */
  share(): ReadonlyMap<string, Table> {
    for (const table of this.tables.values()) table.isShared = true;
    return new Map(this.tables);
  }

  /**
   * Brings the contents into line with the records that are `stored` at `ts`, and returns the changes. `touched` names
   * the records whose rows have changed since the last call.
   */
  follow(
    ts: number,
    versionOf: Versions,
    stored: ReadonlyMap<string, StoredRecord>,
    touched: Iterable<StoredRecord>,
  ): RecordChange[] {
    const lastVersions = this.#versions;
    this.#versions = undefined;
    const versions = this.collections.map(({ name }) => versionOf(name)).join();
    const upgrades = new Map(this.collections.map((each) => [each.name, each.upgradeFrom(versionOf(each.name))]));
    const changes: RecordChange[] = [];
    // Every record is compared after a failed call, and under a new version, which changes what even an old row means.
    for (const name of versions === lastVersions ? touched : this.#namesWith(stored)) {
      const { collection, key } = name;
      const table = this.tables.get(collection);
      if (!table) continue;
      const row = stored.get(name.id)?.row;
      const upgraded = row && upgrades.get(collection)?.(key, row);
      const before = table.get(key);
      if (before && upgraded ? sameRow(before.row, upgraded) : !before && !upgraded) continue;
      changes.push({ collection, key, before, after: upgraded && table.collection.recordOf(key, upgraded) });
    }
    this.apply(ts, changes);
    this.#versions = versions;
    return changes;
  }

  *names(): Generator<RecordName> {
    for (const [collection, table] of this.tables) for (const [key] of table.all()) yield { collection, key };
  }

  apply(ts: number, changes: readonly RecordChange[]): void {
    for (const { collection, key, after } of changes) {
      let table = this.tables.get(collection) as Table;
      if (table.isShared) {
        table = new Table(table.collection, table);
        this.tables.set(collection, table);
      }
      table.put(key, after);
    }
    this.ts = ts;
  }

  *#namesWith(stored: ReadonlyMap<string, StoredRecord>): Generator<RecordName & { id: string }> {
    yield* stored.values();
    for (const name of this.names()) {
      const id = recordId(name);
      if (!stored.has(id)) yield { ...name, id };
    }
  }
}
