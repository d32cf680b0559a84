import type { Edits, Meta } from '@varve/shard/keyed';

const EPOCH = 'epoch';
const GENERATION = 'generation';
const ID_LIMIT = 'idLimit';
const VERSION_PREFIX = 'collection/';

/** What a catalog keeps beside its records. It changes only with an append, so every commit is checked against it. */
export interface CatalogDescription {
  /** The number of leaders so far. */
  readonly epoch: number;
  /** The generation of the latest leader. */
  readonly generation: number;
  /** Sorted by name. */
  readonly collections: readonly { readonly name: string; readonly version: number }[];
}

/** Gives the version that a collection is stored in at some time, or undefined if it is not stored then. */
export type Versions = (collection: string) => number | undefined;

export function describeCatalog(meta: Meta): CatalogDescription {
  const collections = [...meta.keys()]
    .filter((name) => name.startsWith(VERSION_PREFIX))
    .sort()
    .map((name) => ({ name: name.slice(VERSION_PREFIX.length), version: Number(meta.get(name)) }));
  return { epoch: epochOf(meta), generation: generationOf(meta), collections };
}

export function epochOf(meta: Meta): number {
  return Number(meta.get(EPOCH) ?? 0);
}

export function generationOf(meta: Meta): number {
  return Number(meta.get(GENERATION) ?? 0);
}

/** The end of the reserved ids. No id at or above this limit has been handed out. */
export function idLimitOf(meta: Meta): number {
  return Number(meta.get(ID_LIMIT) ?? 1);
}

/** A collection's stored version. Undefined until a leader that declares the collection has opened. */
export function versionOf(meta: Meta, collection: string): number | undefined {
  const version = meta.get(VERSION_PREFIX + collection);
  return version === undefined ? undefined : Number(version);
}

export function leading(epoch: number, generation: number): Edits<string> {
  return [
    [EPOCH, String(epoch)],
    [GENERATION, String(generation)],
  ];
}

export function reservingIds(limit: number): Edits<string> {
  return [[ID_LIMIT, String(limit)]];
}

/** A collection without a version is removed. */
export function versioning(collections: readonly { name: string; version: number | undefined }[]): Edits<string> {
  return collections.map(({ name, version }) => [
    VERSION_PREFIX + name,
    version === undefined ? null : String(version),
  ]);
}
