import { createHash } from 'node:crypto';
import type { Meta } from '@varve/shard/keyed';
import { ByKey } from '../freshness/by-key.ts';
import type { Draft } from '../writes/draft.ts';

const PREFIX = 'claim/';

/** One process's claim to be computing some keys. The record is in the shard's meta; docs/formats.md has its form. */
export interface ClaimRecord {
  /** When the claim lapses, by the database's clock. */
  readonly untilMs: number;
  readonly digests: readonly string[];
}

export function recordName(id: string): string {
  return PREFIX + id;
}

/** A short digest of a computation's name. A collision is harmless: one computation just waits for the other. */
export function digestOf(generation: number, name: string): string {
  return createHash('sha256').update(`${generation}/${name}`).digest('base64url').slice(0, 11);
}

/** Changes a record, unless another process has removed it as lapsed. A record without digests is removed. */
export function reviseRecord(draft: Draft, name: string, revise: (record: ClaimRecord) => ClaimRecord): void {
  const json = draft.meta(name);
  const record = json === undefined ? undefined : revise(JSON.parse(json));
  draft.editMeta(name, record?.digests.length ? JSON.stringify(record) : null);
}

/** The claims in the shard's meta, by digest. */
export class ClaimRecords {
  #meta: Meta | undefined;
  readonly #records = new Map<string, ClaimRecord & { readonly json: string }>();
  readonly #holders = new ByKey<string>();

  /** Takes in a later meta, and returns the digests of the records that changed. */
  read(meta: Meta): string[] {
    if (meta === this.#meta) return [];
    this.#meta = meta;
    const changed: string[] = [];
    for (const [name, { json, digests }] of this.#records) {
      if (meta.get(name) === json) continue;
      this.#records.delete(name);
      for (const digest of digests) this.#holders.delete(digest, name);
      changed.push(...digests);
    }
    for (const [name, json] of meta) {
      if (!name.startsWith(PREFIX) || this.#records.has(name)) continue;
      const record: ClaimRecord = JSON.parse(json);
      this.#records.set(name, { ...record, json });
      for (const digest of record.digests) this.#holders.add(digest, name);
    }
    return changed;
  }

  /** The name of a record that claims `digest` and has not lapsed. */
  holderOf(digest: string, isLapsed: (record: ClaimRecord, name: string) => boolean): string | undefined {
    return [...this.#holders.get(digest)].find((name) => !isLapsed(this.#records.get(name) as ClaimRecord, name));
  }

  namesOf(isChosen: (record: ClaimRecord) => boolean): string[] {
    return [...this.#records].flatMap(([name, record]) => (isChosen(record) ? name : []));
  }
}
