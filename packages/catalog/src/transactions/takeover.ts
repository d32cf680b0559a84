import { quote, VarveError } from '@varve/base';
import { type Meta, type Mutation, type Row, sameRow } from '@varve/shard/keyed';
import type { Mirror } from '../mirror/mirror.ts';
import { findViolation } from '../records/constraints.ts';
import { generationOf, versionOf } from '../records/meta.ts';

/** Throws if this code may not lead: its generation is too low, or the records do not fit its declarations. */
export function checkTakeover(catalog: string, mirror: Mirror, generation: number): void {
  const { meta } = mirror.view;
  if (generation < generationOf(meta)) {
    throw new VarveError(
      'Fenced',
      `Catalog ${quote(catalog)} has been led by generation ${generationOf(meta)}, so generation ${generation} ` +
        'cannot take over. To roll back, deploy the old build under a higher generation.',
    );
  }
  mirror.assertInStep();
  const { contents } = mirror;
  for (const name of contents.names()) {
    const violation = findViolation(contents.tables, name);
    if (!violation) continue;
    const cause = new VarveError('ConstraintViolation', violation.message);
    const migrated = violation.collections.find((collection) => isBehind(meta, collection));
    if (!migrated) throw cause;
    const message = `The migration to version ${migrated.version} breaks a constraint. ${cause.message}`;
    throw new VarveError('MigrationFailed', message, { cause });
  }
}

/** The writes that store what the mirror has migrated in memory. */
export function storingMigrations({ view, contents }: Mirror): Mutation {
  const behind = new Set(contents.collections.filter((each) => isBehind(view.meta, each)).map(({ name }) => name));
  const insert: Row[] = [];
  const retract: Row[] = [];
  for (const { collection, key, row } of behind.size > 0 ? view.entries.values() : []) {
    if (!behind.has(collection)) continue;
    const migrated = contents.tables.get(collection)?.get(key)?.row;
    if (migrated && sameRow(migrated, row)) continue;
    retract.push(row);
    if (migrated) insert.push(migrated);
  }
  return { insert, retract };
}

function isBehind(meta: Meta, { name, version }: { name: string; version: number }): boolean {
  return (versionOf(meta, name) ?? version) < version;
}
