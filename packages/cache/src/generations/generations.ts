import { quote, VarveError } from '@varve/base';
import type { Edits, Meta, Schema } from '@varve/shard/keyed';

export const CACHE_SCHEMA: Schema = { kind: 'cache', keyCodec: 'cache-1', valueCodec: 'cache-1' };

const PREFIX = 'generation/';
const NEXT_ID = 'nextGeneration';

/** A generation as the shard's meta records it, from its first opening until its entries have been retracted. */
export interface Generation {
  /** Begins each of its keys. Ids rise and are never reused, so a label that is opened again starts empty. */
  readonly id: number;
  readonly label: string;
  readonly codec: string;
  readonly openedAtMs: number;
  /** Its writes are refused, and its entries are about to be retracted. */
  readonly retired: boolean;
}

/** Oldest first. */
export function generationsOf(meta: Meta): Generation[] {
  const generations = [...meta].flatMap(([name, json]): Generation[] =>
    name.startsWith(PREFIX) ? JSON.parse(json) : [],
  );
  return generations.sort((a, b) => a.id - b.id);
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

export function registering(meta: Meta, facts: Omit<Generation, 'id' | 'retired'>): Edits<string> {
  const id = nextGenerationId(meta);
  return [
    [PREFIX + id, JSON.stringify({ id, ...facts, retired: false })],
    [NEXT_ID, String(id + 1)],
  ];
}

export function retiring(generations: readonly Generation[]): Edits<string> {
  return generations.map((generation) => [PREFIX + generation.id, JSON.stringify({ ...generation, retired: true })]);
}

export function forgetting({ id }: Generation): Edits<string> {
  return [[PREFIX + id, null]];
}

export function generationRetired(cache: string, label: string): VarveError {
  return new VarveError(
    'GenerationRetired',
    `Generation ${quote(label)} of cache ${quote(cache)} has been retired, and takes no more writes. ` +
      'Reads still work. To roll back to it, open it again.',
  );
}
