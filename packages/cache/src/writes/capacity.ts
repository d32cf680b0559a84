import { checkSize, MiB, quote, VarveError } from '@varve/base';
import type { Entry } from '../entries/entry.ts';
import type { Draft } from './draft.ts';

const DEFAULT_LIMIT_BYTES = 512 * MiB;
// Evicting a little more than is needed means that most writes need not evict.
const EVICT_TO_SHARE = 0.9;

/** How large a generation may grow, counting its encoded keys and values before compression. */
export class Capacity {
  readonly limitBytes: number;
  /** The most that an open may load. Other processes may have a larger `maxBytes`, so a small one does not lower it. */
  readonly loadLimitBytes: number;
  readonly evicts: boolean;

  constructor(maxBytes: number | undefined) {
    this.limitBytes = maxBytes ?? DEFAULT_LIMIT_BYTES;
    this.loadLimitBytes = Math.max(this.limitBytes, DEFAULT_LIMIT_BYTES);
    this.evicts = maxBytes !== undefined;
  }

  /** Throws unless there is room for all of `entries`, or eviction can make it. `sweep` removes what has expired. */
  admit(draft: Draft, entries: readonly Entry[], sweep: (draft: Draft) => void): void {
    const fits = (): boolean => {
      const growth = entries.reduce((sum, { key, row }) => sum + row.bytes - (draft.get(key)?.row.bytes ?? 0), 0);
      return growth <= 0 || draft.bytes + growth <= this.limitBytes;
    };
    for (const { key, row } of entries) {
      if (row.bytes > this.limitBytes) checkSize(`The entry ${quote(key)}`, row.bytes, this.limitBytes);
    }
    if (fits()) return;
    sweep(draft);
    if (this.evicts || fits()) return;
    throw new VarveError(
      'LimitExceeded',
      `Storing ${quote(entries[0].key)} would make the generation larger than ${this.limitBytes} bytes. ` +
        'Delete entries, or open the cache with maxBytes to have them evicted.',
    );
  }

  /** Evicts until the draft fits. `candidates` are in order of eviction, and are read no further than need be. */
  evict(draft: Draft, candidates: Iterable<Entry>): void {
    if (!this.evicts || draft.bytes <= this.limitBytes) return;
    const victims = new Set<Entry>();
    let { bytes } = draft;
    for (const entry of candidates) {
      if (draft.get(entry.key) !== entry || victims.has(entry)) continue;
      // The last entry that is left stays, if it fits by itself.
      if (bytes <= this.limitBytes * EVICT_TO_SHARE || (bytes <= this.limitBytes && bytes === entry.row.bytes)) break;
      victims.add(entry);
      bytes -= entry.row.bytes;
    }
    draft.evictions += victims.size;
    draft.discard([...victims]);
  }
}
