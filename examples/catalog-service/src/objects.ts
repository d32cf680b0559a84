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
      objects: {
        version: 1,
        unique: { name: (object): string => object.name },
        indexes: { dependsOn: (object): string[] => object.dependsOn },
        references: { dependsOn: 'objects' },
      },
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
  const read = new Map([[view.id, view]]);
  for (const { dependsOn } of read.values()) {
    for (const next of dependsOn.flatMap((id) => snapshot.get('objects', id) ?? [])) read.set(next.id, next);
  }
  const indexes = [...read.keys()].flatMap((id) => dependentsOf(snapshot, id)).filter(({ kind }) => kind === 'index');
  return inCreationOrder([...read.values(), ...indexes]);
}

function dependentsOf(source: Pick<Snapshot, 'findAll'>, id: string): SqlObject[] {
  return inCreationOrder(source.findAll('objects', 'dependsOn', id).map(([, object]) => object));
}

/** The catalog refuses the object if its name has just been taken, or something that it depends on has been dropped. */
export function createObject(tx: Transaction<Collections>, definition: Definition, dependsOn: string[]): SqlObject {
  const object = { ...definition, id: String(tx.allocateId()), dependsOn };
  tx.insert('objects', object.id, object);
  return object;
}

/** The catalog would refuse to drop an object that has dependents. The check here is to tell the client their names. */
export function dropObject(tx: Transaction<Collections>, name: string): SqlObject {
  const object = findObject(tx, name);
  const dependents = dependentsOf(tx, object.id);
  if (dependents.length > 0) {
    const names = dependents.map((dependent) => JSON.stringify(dependent.name)).join(', ');
    throw new Refusal(409, `Other objects depend on ${JSON.stringify(name)}. Drop ${names} first.`);
  }
  tx.delete('objects', object.id);
  return object;
}
