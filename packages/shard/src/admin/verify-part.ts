import type { Pieces } from '../blob/pieces.ts';
import type { Block } from '../part/block.ts';
import { compareUpdates } from '../part/consolidate.ts';
import { boundOf } from '../part/key-range.ts';
import { damagedPart, type EncodedUpdate, type Part } from '../part/part.ts';
import { blocksOf } from '../part/run-reader.ts';

function updateIn(block: Block, row: number): EncodedUpdate {
  return { key: block.key(row), value: block.value(row), ts: block.times[row], diff: block.diffs[row] };
}

/**
 * Decodes all of a part, and throws `Corrupt` unless it is sound, is what the state says it is, and follows
 * `previous`, the update before it in its run. Returns its last update.
 */
export function verifyPart(
  shard: string,
  part: Part,
  bytes: Pieces,
  previous: EncodedUpdate | undefined,
): EncodedUpdate | undefined {
  const found = { updates: 0, rawBytes: 0, weight: 0, minTs: Infinity, maxTs: 0, minKey: '', maxKey: '' };
  let last = previous;
  for (const block of blocksOf(shard, part, bytes)) {
    const { updates, keys, values, minKey, maxKey } = block.info;
    if (minKey !== boundOf(block.key(0)) || maxKey !== boundOf(block.key(updates - 1))) {
      throw damagedPart(shard, part, "a block's keys disagree with the index");
    }
    for (let row = 0; row < updates; row++) {
      const update = updateIn(block, row);
      if (last && compareUpdates(last, update) >= 0) throw damagedPart(shard, part, 'its updates are out of order');
      if (update.diff === 0) throw damagedPart(shard, part, 'it has a diff of 0');
      found.weight += Math.abs(update.diff);
      found.minTs = Math.min(found.minTs, update.ts);
      found.maxTs = Math.max(found.maxTs, update.ts);
      last = update;
    }
    if (found.updates === 0) found.minKey = minKey;
    found.maxKey = maxKey;
    found.updates += updates;
    found.rawBytes += keys.rawBytes + values.rawBytes;
  }
  for (const field of Object.keys(found) as (keyof typeof found)[]) {
    if (found[field] !== part[field]) throw damagedPart(shard, part, `its ${field} disagrees with the state`);
  }
  return last;
}
