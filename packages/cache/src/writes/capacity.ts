import { checkSize, MiB, quote, VarveError } from '@varve/base';
import type { Entry } from '../entries/entry.ts';
import type { Draft } from './draft.ts';

const DEFAULT_LIMIT_BYTES = 512 * MiB;
// Evicting a little more than is needed spares most writes the sorting.
const EVICT_TO_SHARE = 0.9;

/** How large a generation may grow, counting its encoded keys and values before compression. */
export class Capacity {
  readonly limitBytes: number;
  /** Other processes may have another `maxBytes`, so a small one is no reason to refuse to open. */
  readonly loadLimitBytes: number;
  readonly #evicts: boolean;

  constructor(maxBytes: number | undefined) {
    this.limitBytes = maxBytes ?? DEFAULT_LIMIT_BYTES;
    this.loadLimitBytes = Math.max(this.limitBytes, DEFAULT_LIMIT_BYTES);
    this.#evicts = maxBytes !== undefined;
  }

  /** Throws unless there is room for all of `entries`, or eviction can make it. */
  admit(draft: Draft, entries: readonly Entry[]): void {
    let growth = 0;
    for (const { id, row } of entries) {
      if (row.bytes > this.limitBytes) checkSize(`The entry ${quote(id)}`, row.bytes, this.limitBytes);
      growth += row.bytes - (draft.get(id)?.row.bytes ?? 0);
    }
    if (this.#evicts || growth <= 0 || draft.bytes + growth <= this.limitBytes) return;
    throw new VarveError(
      'LimitExceeded',
      `Storing ${quote(entries[0].id)} would make the generation larger than ${this.limitBytes} bytes. ` +
        'Delete entries, or open the cache with maxBytes to have them evicted.',
    );
  }

  /** The entries to evict: those that this process has used least lately. */
  victims(draft: Draft): Entry[] {
    if (!this.#evicts || draft.bytes <= this.limitBytes) return [];
    const byUse = [...draft.all()].sort((a, b) => a.usedAt - b.usedAt);
    let { bytes } = draft;
    let count = 0;
    // The newest entry fits by itself, and stays.
    while (bytes > this.limitBytes * EVICT_TO_SHARE && count < byUse.length - 1) bytes -= byUse[count++].row.bytes;
    return byUse.slice(0, bytes > this.limitBytes ? undefined : count);
  }
}
