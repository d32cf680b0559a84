import { checkName, quote, VarveError } from '@varve/base';
import type { Edits, Meta, Schema } from '@varve/shard/keyed';

export const CACHE_SCHEMA: Schema = { kind: 'cache', keyCodec: 'cache-1', valueCodec: 'cache-1' };

const PREFIX = 'generation/';
const NEXT_ID = 'nextGeneration';
export const LAST_INVALIDATION = 'lastInvalidation';

/** A generation as the shard's meta records it, from its first opening until its entries have been retracted. */
export interface Generation {
  /** Begins each of the generation's keys. Ids are never reused, so a retired label that is reopened starts empty. */
  readonly id: number;
  readonly label: string;
  readonly codec: string;
  readonly openedAtMs: number;
  /** The highest `order` that the generation has been opened with. */
  readonly order?: number | undefined;
  /** Whether the generation's writes are refused, and its entries are about to be retracted. */
  readonly retired: boolean;
  /** The number of the last record of the ledger that has been applied to its entries. */
  readonly applied?: number | undefined;
  /** Absent if Varve 0.1 registered the generation. Varve 0.1 neither applies the ledger nor records exclusions. */
  readonly knowsLedger?: true | undefined;
  /** The last `carryOver` into this generation: its source, its time in the shard, and whether it had no `keep`. */
  readonly carried?: { readonly from: number; readonly ts: number; readonly byDefault: boolean } | undefined;
}

export function toLabel(what: string, label: unknown): string {
  const text = Number.isFinite(label) ? String(label) : label;
  checkName(what, text);
  return text;
}

/** Oldest first: those without an order, then by order, and otherwise by first opening. */
export function generationsOf(meta: Meta): Generation[] {
  const generations = [...meta].flatMap(([name, json]): Generation[] =>
    name.startsWith(PREFIX) ? JSON.parse(json) : [],
  );
  const rank = ({ order }: Generation): number => order ?? -Infinity;
  return generations.sort((a, b) => (rank(a) === rank(b) ? a.id - b.id : rank(a) - rank(b)));
}

/** The generations that are not retired, oldest first. */
export function liveGenerationsOf(meta: Meta): Generation[] {
  return generationsOf(meta).filter(({ retired }) => !retired);
}

/** The generations older than the generation `id`, oldest first. There are none if `id` is unknown. */
export function olderThan(meta: Meta, id: number): Generation[] {
  const all = generationsOf(meta);
  const index = all.findIndex((generation) => generation.id === id);
  return index < 0 ? [] : all.slice(0, index);
}

export function generationById(meta: Meta, id: number): Generation | undefined {
  const json = meta.get(PREFIX + id);
  return json === undefined ? undefined : JSON.parse(json);
}

export function liveGeneration(meta: Meta, label: string): Generation | undefined {
  return generationsOf(meta).find((generation) => generation.label === label && !generation.retired);
}

export function nextGenerationId(meta: Meta): number {
  return Number(meta.get(NEXT_ID) ?? 1);
}

/** The number of the newest record that the ledger has had. */
export function lastInvalidation(meta: Meta): number {
  return Number(meta.get(LAST_INVALIDATION) ?? 0);
}

export function registering(
  meta: Meta,
  fields: Pick<Generation, 'label' | 'codec' | 'openedAtMs' | 'order'>,
): Edits<string> {
  const id = nextGenerationId(meta);
  return [
    [
      PREFIX + id,
      JSON.stringify({ id, ...fields, retired: false, applied: lastInvalidation(meta), knowsLedger: true }),
    ],
    [NEXT_ID, String(id + 1)],
  ];
}

export function revising(generation: Generation, revision: Partial<Generation>): Edits<string> {
  return [[PREFIX + generation.id, JSON.stringify({ ...generation, ...revision })]];
}

export function retiring(generations: readonly Generation[]): Edits<string> {
  return generations.flatMap((generation) => revising(generation, { retired: true }));
}

export function forgetting({ id }: Generation): Edits<string> {
  return [[PREFIX + id, null]];
}

/** The generation of a handle that is about to write. Throws `GenerationRetired` if it has been retired. */
export function requireLive(meta: Meta, cache: string, { id, label }: Pick<Generation, 'id' | 'label'>): Generation {
  const generation = generationById(meta, id);
  if (generation?.retired !== false) throw generationRetired(cache, label);
  return generation;
}

export function generationRetired(cache: string, label: string): VarveError {
  return new VarveError(
    'GenerationRetired',
    `Generation ${quote(label)} of cache ${quote(cache)} has been retired, and takes no more writes. ` +
      'Reads still work. To roll back to it, open it again.',
  );
}
