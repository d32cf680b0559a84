import type { Edits, InboxReading, Meta } from '@varve/shard/keyed';
import { bounded, EVERYTHING, MOST_LENGTH, ofIds, type Staleness, toIdsOrNull, union } from '../entries/staleness.ts';
import { type Generation, LAST_INVALIDATION, lastInvalidation, liveGenerationsOf, revising } from './generations.ts';

const RECORD = 'invalidation/';
const ABSORBED = 'absorbed/';
/** At this many records, all but the newest few are joined into one record. */
const MOST_RECORDS = 64;
const RECORDS_KEPT_APART = 16;

/** What one commit adds to the ledger. */
export interface LedgerChange {
  /** Invalidations from the inbox, with their tokens. */
  readonly fromInbox?: ReadonlyMap<string, Staleness> | undefined;
  /** Ids that the committing handle itself invalidates in all generations. */
  readonly ids?: readonly string[] | undefined;
  /** The generation from which this commit removes all that the ledger reaches, `fromInbox` and `ids` included. */
  readonly appliedTo?: Generation | undefined;
  /** The numbers of records whose invalidations are known to have left the inbox. */
  readonly cleared?: readonly number[] | undefined;
}

type LedgerRecord = readonly [number: number, json: string];

const ledgers = new WeakMap<Meta, Ledger>();

/**
 * The invalidations for all generations, as numbered records in the shard's meta.
 *
 * Each generation stores the number of the last record that it has applied. A process that opens the generation hides
 * the entries that later records reach. A record is removed once every live generation has applied it, but never in the
 * commit that adds it, so a retired handle that follows the log sees every record. Applying a record twice, or to more
 * ids than it named, costs only a miss.
 */
export class Ledger {
  /** The number of the newest record that there has been. */
  readonly last: number;
  /** For each record that came from the inbox, the tokens of its invalidations, for as long as the inbox may still have them. */
  readonly absorbed: ReadonlyMap<number, readonly string[]>;
  readonly absorbedTokens: ReadonlySet<string>;
  readonly #meta: Meta;
  /** Oldest first. */
  readonly #records: readonly LedgerRecord[];

  static of(meta: Meta): Ledger {
    const ledger = ledgers.get(meta) ?? new Ledger(meta);
    ledgers.set(meta, ledger);
    return ledger;
  }

  private constructor(meta: Meta) {
    const numbered = (prefix: string): LedgerRecord[] =>
      [...meta].flatMap(([name, json]): LedgerRecord[] =>
        name.startsWith(prefix) ? [[Number(name.slice(prefix.length)), json]] : [],
      );
    this.last = lastInvalidation(meta);
    this.absorbed = new Map(numbered(ABSORBED).map(([number, json]) => [number, JSON.parse(json)]));
    this.absorbedTokens = new Set([...this.absorbed.values()].flat());
    this.#meta = meta;
    this.#records = numbered(RECORD).sort(([a], [b]) => a - b);
  }

  /** The ids of the records after this number. */
  after(number: number, includes: (number: number) => boolean = () => true): Staleness {
    return idsOf(this.#records.filter(([each]) => each > number && includes(each)));
  }

  /** The length of the records after this number, which is about their bytes. */
  lengthAfter(number: number): number {
    return this.#records.reduce((sum, [each, json]) => sum + (each > number ? json.length : 0), 0);
  }

  /** The inbox's invalidations, by token, that neither this ledger nor the ledger at the time of the reading has taken in. */
  unabsorbed({ invalidations, meta }: InboxReading): Map<string, Staleness> {
    const waiting = invalidations.filter(
      ({ token }) => !this.absorbedTokens.has(token) && !Ledger.of(meta).absorbedTokens.has(token),
    );
    return new Map(waiting.map(({ token, ids }) => [token, ofIds(ids)]));
  }

  /** The live generations that have records to apply. */
  laggards(): Generation[] {
    return liveGenerationsOf(this.#meta).filter((generation) => appliedBy(generation) < this.last);
  }

  /** The length of the records that no generation needs any more. */
  get spentLength(): number {
    return this.lengthAfter(0) - this.lengthAfter(Math.min(this.last, ...this.laggards().map(appliedBy)));
  }

  /** The edits that make the change, and that keep the ledger within its bounds. */
  edits({ fromInbox, ids, appliedTo, cleared = [] }: LedgerChange): Edits<string> {
    const edits: [string, string | null][] = cleared.flatMap((number) =>
      this.absorbed.has(number) ? [[ABSORBED + number, null]] : [],
    );
    const added: LedgerRecord[] = [];
    let { last } = this;
    if (fromInbox?.size) {
      added.push([++last, encode(union([...fromInbox.values()]))]);
      edits.push([ABSORBED + last, JSON.stringify([...fromInbox.keys()])]);
    }
    if (ids?.length) added.push([++last, encode(union([ofIds(ids)]))]);
    if (added.length > 0) edits.push([LAST_INVALIDATION, String(last)]);

    const others = this.laggards().filter(({ id }) => id !== appliedTo?.id);
    const oldestNeeded = Math.min(...others.map(appliedBy));
    const needed = this.#records.filter(([number]) => number > oldestNeeded);
    const records = new Map([...shortened(needed, added), ...added]);
    for (const [number] of this.#records) if (!records.has(number)) edits.push([RECORD + number, null]);
    for (const [number, json] of records)
      if (this.#meta.get(RECORD + number) !== json) edits.push([RECORD + number, json]);
    return appliedTo && appliedBy(appliedTo) < last ? [...edits, ...revising(appliedTo, { applied: last })] : edits;
  }
}

/** The last record that a generation has applied. A generation that Varve 0.1 registered starts with none. */
export function appliedBy({ applied }: Generation): number {
  return applied ?? 0;
}

/** The numbers of the records whose invalidations had all left the inbox when the inbox was read. */
export function clearedIn({ invalidations, meta, isExact }: InboxReading): number[] {
  if (!isExact) return [];
  const present = new Set(invalidations.map(({ token }) => token));
  return [...Ledger.of(meta).absorbed].flatMap(([number, tokens]) =>
    tokens.some((each) => present.has(each)) ? [] : number,
  );
}

function idsOf(records: readonly LedgerRecord[]): Staleness {
  return union(records.map(([, json]) => ofIds(JSON.parse(json))));
}

function encode(stale: Staleness): string {
  return JSON.stringify(toIdsOrNull(bounded(stale, MOST_LENGTH.ledger)));
}

/** Bounds the ledger: joins the oldest records if there are too many, and makes them "every id" if too long. */
function shortened(records: readonly LedgerRecord[], added: readonly LedgerRecord[]): readonly LedgerRecord[] {
  let kept = records;
  if (records.length >= MOST_RECORDS) {
    const oldest = records.slice(0, -RECORDS_KEPT_APART);
    kept = [[oldest[oldest.length - 1][0], encode(idsOf(oldest))], ...records.slice(-RECORDS_KEPT_APART)];
  }
  let length = added.reduce((sum, [, json]) => sum + json.length, 0);
  for (let index = kept.length - 1; index >= 0; index--) {
    const [number, json] = kept[index];
    length += json.length;
    if (length > MOST_LENGTH.ledger) return [[number, encode(EVERYTHING)], ...kept.slice(index + 1)];
  }
  return kept;
}
