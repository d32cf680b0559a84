import { type Call, quote, VarveError } from '@varve/base';
import type { StoredShard } from '../log/stored-shard.ts';
import { type EncodedUpdate, type Run, retimed } from '../part/part.ts';
import { append } from '../state/batch-commands.ts';
import type { Change } from '../state/change.ts';
import type { ShardState } from '../state/state.ts';
import { checkOverflow, mayOverflow } from './overflow.ts';
import { Upload } from './upload.ts';

/**
 * Appends sorted, consolidated updates of one time at whatever `upper` is when the commit lands, and returns that time.
 * The updates are uploaded once, however many races the commit loses.
 */
export async function appendNext(shard: StoredShard, updates: readonly EncodedUpdate[], call: Call): Promise<number> {
  const upload = new Upload(shard, call);
  try {
    const runs = await upload.writeUpdates(updates, { inline: true });
    const ts = await link(shard, runs, upload.leases, call);
    upload.finish();
    return ts;
  } catch (error) {
    await upload.abandon(error);
    throw error;
  }
}

async function link(shard: StoredShard, runs: readonly Run[], leases: readonly string[], call: Call): Promise<number> {
  const { machine } = shard;
  for (const backoff = shard.backends.backoff(); ; ) {
    // If another writer appends between this check and the commit, diffs that may overflow have to be checked again.
    const checkedUpper = machine.state.upper;
    await checkOverflow(shard, runs, call.signal);
    const command = (state: ShardState): Change | undefined => {
      const ts = nextTimeOf(state);
      if (ts !== checkedUpper && mayOverflow(state, runs)) return undefined;
      return append(state, { expectedUpper: ts, newUpper: ts + 1, runs: retimed(runs, ts), leases });
    };
    const { before, change } = await machine.commit(command, call);
    if (change) return before.upper;
    if (backoff.mayRetry()) continue;
    const message = `Other writers kept changing shard ${quote(machine.name)} while its very large diffs were checked for overflow. Try again, or use smaller diffs.`;
    throw new VarveError('Unavailable', message);
  }
}

function nextTimeOf({ name, upper }: ShardState): number {
  if (upper < Number.MAX_SAFE_INTEGER) return upper;
  if (upper === Infinity)
    throw new VarveError('Closed', `Shard ${quote(name)} is closed: its upper is Infinity. Write to another shard.`);
  throw new VarveError(
    'LimitExceeded',
    `Shard ${quote(name)} has used up the safe integers as times. Write to another shard.`,
  );
}
