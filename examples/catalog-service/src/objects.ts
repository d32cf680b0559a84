import { type Catalog, type CatalogMode, type CatalogSnapshot, openCatalog, type Store, type Transaction } from 'varve';
import type { Definition } from './definition.ts';
import { Refusal } from './refusal.ts';

/** A table, view or index. `dependsOn` has the ids of the tables and views that its definition names. */
export type SqlObject = Definition & { id: string; dependsOn: string[] };

export interface Collections {
  objects: SqlObject;
  /** One record, `promoted`: the build that was promoted last. */
  builds: number;
}

export type Snapshot = CatalogSnapshot<Collections>;

export function openObjects(store: Store, mode: CatalogMode, build: number): Promise<Catalog<Collections>> {
  return openCatalog<Collections>(store, {
    name: 'catalog',
    mode,
    generation: build,
    collections: {
      objects: { version: 1, unique: { name: (object): string => object.name } },
      builds: { version: 1 },
    },
  });
}

/** Ids rise, so this order has each object after those it depends on. */
export function inCreationOrder(objects: Iterable<SqlObject>): SqlObject[] {
  return [...objects].sort((a, b) => Number(a.id) - Number(b.id));
}

export function allObjects(source: Pick<Snapshot, 'entries'>): SqlObject[] {
  return inCreationOrder(source.entries('objects').map(([, object]) => object));
}

export function findObject(source: Pick<Snapshot, 'findBy'>, name: string): SqlObject {
  const found = source.findBy('objects', 'name', name);
  if (!found) throw new Refusal(404, `There is no object ${JSON.stringify(name)}.`);
  return found[1];
}

/** All that a view's plan can rest on: itself, what it reads at any depth, and the indexes on those tables. */
export function inputsOf(snapshot: Snapshot, view: SqlObject): SqlObject[] {
  const read = new Set([view.id]);
  for (const id of read) for (const next of snapshot.get('objects', id)?.dependsOn ?? []) read.add(next);
  return allObjects(snapshot).filter(({ id, kind, dependsOn }) => read.has(kind === 'index' ? dependsOn[0] : id));
}

export function createObject(tx: Transaction<Collections>, definition: Definition, dependsOn: string[]): SqlObject {
  if (dependsOn.some((id) => !tx.get('objects', id))) {
    throw new Refusal(409, 'Something that it depends on has just been dropped.');
  }
  const object = { ...definition, id: String(tx.allocateId()), dependsOn };
  tx.insert('objects', object.id, object);
  return object;
}

export function dropObject(tx: Transaction<Collections>, name: string): SqlObject {
  const object = findObject(tx, name);
  const dependents = allObjects(tx).filter(({ dependsOn }) => dependsOn.includes(object.id));
  if (dependents.length > 0) {
    const names = dependents.map((dependent) => JSON.stringify(dependent.name)).join(', ');
    throw new Refusal(409, `Other objects depend on ${JSON.stringify(name)}. Drop ${names} first.`);
  }
  tx.delete('objects', object.id);
  return object;
}
