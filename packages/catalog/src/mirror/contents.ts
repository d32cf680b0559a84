import { type Meta, sameRow } from '@varve/shard/keyed';
import type { Collection, LiveRecord } from '../records/collection.ts';
import { versionOf } from '../records/meta.ts';
import type { RecordName, StoredRecord } from '../records/record.ts';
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
 * `changesFor` runs the user's functions and may throw, but changes nothing. `apply` cannot throw. So the contents are
 * always those of one time.
 */
export class Contents {
  ts = -1;
  readonly tables = new Map<string, Table>();
  readonly collections: readonly Collection[];

  constructor(collections: readonly Collection[]) {
    this.collections = collections;
    for (const collection of collections) this.tables.set(collection.name, new Table(collection));
  }

  /** The tables as they are now, for a snapshot. `apply` copies a shared table before it changes it. */
  share(): ReadonlyMap<string, Table> {
    for (const table of this.tables.values()) table.isShared = true;
    return new Map(this.tables);
  }

  /** The changes that bring the contents into line with `stored`, in which a record without a row is deleted. */
  changesFor(meta: Meta, stored: Iterable<RecordName & Partial<StoredRecord>>): RecordChange[] {
    const upgrades = new Map(this.collections.map((each) => [each.name, each.upgradeFrom(versionOf(meta, each.name))]));
    const changes: RecordChange[] = [];
    for (const { collection, key, row } of stored) {
      const table = this.tables.get(collection);
      if (!table) continue;
      const upgraded = row && upgrades.get(collection)?.(key, row);
      const before = table.get(key);
      if (before && upgraded ? sameRow(before.row, upgraded) : !before && !upgraded) continue;
      changes.push({ collection, key, before, after: upgraded && table.collection.recordOf(key, upgraded) });
    }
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
}
