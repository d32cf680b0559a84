import type { Entry } from './entry.ts';

/** Entries by rank, the lowest first. Each entry records its own place in the heap, so any of them can be removed. */
export class Heap {
  readonly #place: 'expiryPlace' | 'usePlace';
  readonly #entries: Entry[] = [];
  readonly #ranks: number[] = [];

  constructor(place: 'expiryPlace' | 'usePlace') {
    this.#place = place;
  }

  get first(): Entry | undefined {
    return this.#entries[0];
  }

  get firstRank(): number {
    return this.#ranks[0] ?? Infinity;
  }

  add(entry: Entry, rank: number): void {
    this.#sift(entry, rank, this.#entries.length);
  }

  /** Does nothing if the entry is not in the heap. */
  remove(entry: Entry): void {
    const place = entry[this.#place];
    if (this.#entries[place] !== entry) return;
    const last = this.#entries.pop() as Entry;
    const rank = this.#ranks.pop() as number;
    if (last !== entry) this.#sift(last, rank, place);
  }

  /** Moves the gap at `start` up or down to where `rank` belongs, and puts `entry` there. */
  #sift(entry: Entry, rank: number, start: number): void {
    const ranks = this.#ranks;
    let gap = start;
    for (let parent = (gap - 1) >> 1; gap > 0 && ranks[parent] > rank; parent = (gap - 1) >> 1) {
      this.#put(this.#entries[parent], ranks[parent], gap);
      gap = parent;
    }
    for (let child = 2 * gap + 1; child < ranks.length; child = 2 * gap + 1) {
      if (child + 1 < ranks.length && ranks[child + 1] < ranks[child]) child++;
      if (ranks[child] >= rank) break;
      this.#put(this.#entries[child], ranks[child], gap);
      gap = child;
    }
    this.#put(entry, rank, gap);
  }

  #put(entry: Entry, rank: number, place: number): void {
    this.#entries[place] = entry;
    this.#ranks[place] = rank;
    entry[this.#place] = place;
  }
}
