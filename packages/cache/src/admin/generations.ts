import { type OpenShard, type Tally, tally } from '@varve/shard/admin';
import { type Edits, type InboxReading, KeyedShard, type Meta } from '@varve/shard/keyed';
import { generationIdOf } from '../entries/entry.ts';
import { toIdsOrNull, union } from '../entries/staleness.ts';
import { type Generation, generationsOf } from '../generations/generations.ts';
import { appliedBy, Ledger } from '../generations/ledger.ts';
import { type RetireOptions, retire } from '../generations/retire.ts';
import { parseKey } from './entries.ts';

export type GenerationSummary = Pick<Generation, 'label' | 'codec' | 'openedAtMs' | 'order' | 'retired'> &
  Readonly<Tally> &
  Backlog & {
    /** The entries that wait for a compaction to remove them. They are not counted in `entries` and `bytes`. */
    readonly expired: Omit<Tally, 'updates'>;
  };

interface Backlog {
  /** How many ids have been invalidated for all generations, and are still to be applied. */
  readonly pendingInvalidations: number | 'all';
}

/** The backlog is that of the generation which is furthest behind. */
export interface CacheSummary extends Backlog {
  /** Oldest first. */
  readonly generations: readonly GenerationSummary[];
  /** The largest unexpired entries of the live generations, largest first. Sizes are before compression. */
  readonly largest: readonly { readonly generation: string; readonly key: string; readonly bytes: number }[];
}

const LARGEST_LISTED = 5;

/** Counts a cache's entries from their keys, and fetches no values. */
export async function summarizeCache(shard: OpenShard, signal?: AbortSignal): Promise<CacheSummary> {
  const { state, groups } = await tally(shard, (key) => key.toString('latin1'), signal);
  const { meta } = state;
  const { inbox } = shard.machine;
  const nowMs = shard.machine.nowMs();
  const summaries = new Map(
    generationsOf(meta).map(({ id, label, codec, openedAtMs, order, retired, applied = 0 }) => {
      const backlog = retired ? { pendingInvalidations: 0 } : backlogAfter(meta, inbox, applied);
      const counts = { entries: 0, bytes: 0, updates: 0, expired: { entries: 0, bytes: 0 } };
      return [id, { label, codec, openedAtMs, order, retired, ...counts, ...backlog }];
    }),
  );
  const live: CacheSummary['largest'][number][] = [];
  for (const [text, { entries, bytes, updates }] of groups) {
    const key = Buffer.from(text, 'latin1');
    const entry = parseKey(key);
    const summary = summaries.get(generationIdOf(key));
    if (!summary) continue;
    const counts = entry.isLiveAt(nowMs) ? summary : summary.expired;
    counts.entries += entries;
    counts.bytes += bytes;
    summary.updates += updates;
    if (entries > 0 && counts === summary && !summary.retired)
      live.push({ generation: summary.label, key: entry.key, bytes });
  }
  return {
    generations: [...summaries.values()],
    largest: live.sort((a, b) => b.bytes - a.bytes).slice(0, LARGEST_LISTED),
    ...backlogAfter(meta, inbox, Math.min(...Ledger.of(meta).laggards().map(appliedBy))),
  };
}

function backlogAfter(meta: Meta, inbox: InboxReading, applied: number): Backlog {
  const ledger = Ledger.of(meta);
  const ids = union([ledger.after(applied), ...ledger.unabsorbed(inbox).values()]);
  return { pendingInvalidations: toIdsOrNull(ids)?.length ?? 'all' };
}

/** The edits that move an inbox's invalidations into the ledger of an export. */
export function absorbing(meta: Meta, inbox: InboxReading): Edits<string> {
  const ledger = Ledger.of(meta);
  const fromInbox = ledger.unabsorbed(inbox);
  return fromInbox.size > 0 ? ledger.edits({ fromInbox }) : [];
}

/** All generations but the newest `keep` live ones, including any whose retirement was interrupted. */
export function allButNewest(meta: Meta, keep: number): Generation[] {
  const all = generationsOf(meta);
  const kept = all.filter(({ retired }) => !retired).reverse();
  return all.filter((generation) => !kept.slice(0, keep).includes(generation));
}

/**
 * Retires the generations that `choose` picks and that are also in `confirmed`. While the operator was being asked,
 * another generation may have been opened, or a rollback may have made a confirmed generation the newest.
 */
export function retireGenerations(
  shard: OpenShard,
  confirmed: readonly Generation[],
  options: RetireOptions,
  choose: (meta: Meta) => Generation[] = generationsOf,
): Promise<Generation[]> {
  const ids = new Set(confirmed.map(({ id }) => id));
  return retire(new KeyedShard(shard), (meta) => choose(meta).filter(({ id }) => ids.has(id)), options);
}
