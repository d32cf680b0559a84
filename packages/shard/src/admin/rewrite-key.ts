import type { Meta } from '../keyed-view/keyed-view.ts';
import type { Row } from '../keyed-view/row.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import { consolidate } from '../part/consolidate.ts';
import type { EncodedRange } from '../part/key-range.ts';
import type { EncodedUpdate } from '../part/part.ts';
import { append } from '../state/batch-commands.ts';
import { Upload } from '../write/upload.ts';
import { readRange } from './read.ts';

export interface KeyRewrite {
  readonly range: EncodedRange;
  /** The one row that the range is to have. Without it, the range is emptied. */
  readonly row?: Row | undefined;
  /** Throws if the range must not be changed under this meta. */
  readonly check: (meta: Meta) => void;
  readonly note?: string | undefined;
  readonly signal?: AbortSignal | undefined;
}

/**
 * Replaces whatever a small range holds, in one append, and returns what it held. It uses no keyed view, which would
 * refuse to load a shard that needs repair.
 */
export async function rewriteKey(shard: StoredShard, request: KeyRewrite): Promise<EncodedUpdate[]> {
  const { range, row, check, note, signal } = request;
  const { backends, machine } = shard;
  await machine.commit(() => undefined, { signal });
  for (const backoff = backends.backoff(); ; await machine.lostRace(backoff, signal)) {
    const { state, updates: stored } = await readRange(shard, range, signal);
    const { upper, meta } = state;
    check(meta);
    const updates = stored.map((update) => ({ ...update, ts: upper, diff: -update.diff }));
    if (row) updates.push({ key: row.key, value: row.value, ts: upper, diff: 1 });
    const upload = new Upload(shard, { signal });
    try {
      const runs = await upload.writeUpdates(consolidate(updates), { inline: true });
      if (runs.length === 0 && note === undefined) return stored;
      const link = { expectedUpper: upper, newUpper: upper + 1, runs, leases: upload.leases, note };
      if ((await machine.commit((latest) => append(latest, link), { signal, backoff })).change) {
        upload.finish();
        return stored;
      }
      await upload.discard();
    } catch (error) {
      await upload.abandon(error);
      throw error;
    }
  }
}
