import type { ShardContext } from '../context.ts';
import type { EncodedRange } from '../key-range.ts';
import type { Meta } from '../map/keyed-view.ts';
import { append } from '../state/batch-commands.ts';
import { Upload } from '../write/upload.ts';
import { readRange } from './read.ts';

export interface KeyRetraction {
  readonly range: EncodedRange;
  /** Throws if the range must not be changed under this meta. */
  readonly check: (meta: Meta) => void;
  readonly note: string | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Brings every count in a small range to zero, whatever it was, in one append. Returns how many values that took. */
export async function retractKey(shard: ShardContext, { range, check, note, signal }: KeyRetraction): Promise<number> {
  const { env, machine } = shard;
  for (const backoff = env.backoff(); ; await machine.lostRace(backoff, signal)) {
    const { state, updates } = await readRange(shard, range, signal);
    const { upper, meta } = state;
    check(meta);
    const upload = new Upload(shard, { signal });
    try {
      const retractions = updates.map((update) => ({ ...update, ts: upper, diff: -update.diff }));
      const runs = await upload.writeUpdates(retractions, { inline: true });
      const request = { expectedUpper: upper, newUpper: upper + 1, runs, leases: upload.leases, note };
      if ((await machine.commit((latest) => append(latest, request), { signal, backoff })).change) {
        upload.finish();
        return updates.length;
      }
      await upload.discard();
    } catch (error) {
      await upload.abandon(error);
      throw error;
    }
  }
}
