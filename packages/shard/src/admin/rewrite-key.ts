import type { Row } from '../keyed-view/row.ts';
import { countLoss } from '../log/lock.ts';
import type { Command } from '../log/machine.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import { consolidate } from '../part/consolidate.ts';
import { type EncodedRange, isInRange, RangeFilter } from '../part/key-range.ts';
import { type EncodedUpdate, type Part, retimed } from '../part/part.ts';
import { blocksOf } from '../part/run-reader.ts';
import { append } from '../state/batch-commands.ts';
import type { Edits } from '../state/change.ts';
import type { Meta } from '../state/state.ts';
import { Upload } from '../write/upload.ts';
import { readRange } from './read.ts';

export interface KeyRewrite {
  readonly range: EncodedRange;
  /** The one row that the range is to have. Without a row, the range is emptied. */
  readonly row?: Row | undefined;
  /** Throws if the range must not be changed under this meta. */
  readonly check: (meta: Meta) => void;
  readonly note?: string | undefined;
  /** What the same commit changes in the meta. */
  readonly editsOf?: ((meta: Meta) => Edits<string>) | undefined;
  readonly signal?: AbortSignal | undefined;
}

/**
 * Replaces the contents of a small range in one append, and returns the old contents. It uses no keyed view, because a
 * keyed view refuses to load a shard that needs repair.
 */
export async function rewriteKey(shard: StoredShard, request: KeyRewrite): Promise<EncodedUpdate[]> {
  const { backends, machine } = shard;
  await machine.commit(() => undefined, { signal: request.signal });
  // Writes to other keys do not outdate the read, so a busy shard cannot keep the rewrite from landing.
  let touchedUpper = 0;
  const stop = machine.observe(({ upper }, change) => {
    if (!change || change.append?.runs.flat().some((part) => mayHold(machine.name, part, request.range))) {
      touchedUpper = upper;
    }
  });
  try {
    for (const backoff = backends.backoff(); ; countLoss([machine], { backoff })) {
      const stored = await tryRewrite(shard, request, (readUpper) => touchedUpper <= readUpper);
      if (stored) return stored;
    }
  } finally {
    stop();
  }
}

/** One attempt. Returns undefined if another writer changed the range between the read and the commit. */
async function tryRewrite(
  shard: StoredShard,
  { range, row, check, note, editsOf, signal }: KeyRewrite,
  isUntouchedSince: (upper: number) => boolean,
): Promise<EncodedUpdate[] | undefined> {
  const { state, updates: stored } = await readRange(shard, range, signal);
  check(state.meta);
  const updates = stored.map((update) => ({ ...update, ts: 0, diff: -update.diff }));
  if (row) updates.push({ key: row.key, value: row.value, ts: 0, diff: 1 });
  const upload = new Upload(shard, { signal });
  try {
    const runs = await upload.writeUpdates(consolidate(updates), { inline: true });
    if (runs.length === 0 && note === undefined) return stored;
    const link: Command = (latest) => {
      const { upper, meta } = latest;
      check(meta);
      if (!isUntouchedSince(state.upper)) return undefined;
      const times = { expectedUpper: upper, newUpper: upper + 1 };
      return append(latest, {
        ...times,
        runs: retimed(runs, upper),
        leases: upload.leases,
        meta: editsOf?.(meta),
        note,
      });
    };
    if (!(await shard.machine.commit(link, { signal })).change) return void (await upload.discard());
    upload.finish();
    return stored;
  } catch (error) {
    await upload.abandon(error);
    throw error;
  }
}

/** Whether a part may have a key in the range. An inline part is searched, and a blob is judged by its bounds. */
function mayHold(shard: string, part: Part, range: EncodedRange): boolean {
  if (!new RangeFilter(range).touches(part)) return false;
  if (!part.inline) return true;
  try {
    return [...blocksOf(shard, part, [part.inline])].some((block) =>
      Array.from({ length: block.info.updates }, (_, row) => block.key(row)).some((key) => isInRange(range, key)),
    );
  } catch {
    // The next read reports the damage.
    return true;
  }
}
