import type { StoredShard } from '../log/stored-shard.ts';
import { boundOf, type KeyBounds } from '../part/key-range.ts';
import type { Part } from '../part/part.ts';
import { blocksOf, fetchIndex, fetchWhole } from '../part/run-reader.ts';
import { partsOf } from '../state/state.ts';

// Each range is made of about this many pieces of known size, which bounds how uneven the ranges are.
const PIECES_PER_RANGE = 16;

interface Sample {
  readonly key: string;
  readonly bytes: number;
}

/** The `count - 1` keys, in hex, that cut the updates up to `asOf` into ranges of similar size. */
export async function findCuts(
  shard: StoredShard,
  asOf: number,
  count: number,
  signal?: AbortSignal,
): Promise<string[]> {
  const parts = partsOf(shard.machine.state.batches).filter((part) => part.minTs <= asOf);
  const pieceBytes = parts.reduce((sum, part) => sum + part.rawBytes, 0) / (count * PIECES_PER_RANGE);
  const samples = (await Promise.all(parts.map((part) => samplesOf(shard, part, pieceBytes, signal)))).flat();
  samples.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)));
  const totalBytes = samples.reduce((sum, sample) => sum + sample.bytes, 0);

  const cuts: string[] = [];
  let passedBytes = 0;
  for (const { key, bytes } of samples) {
    while (cuts.length < count - 1 && passedBytes >= (totalBytes * (cuts.length + 1)) / count) cuts.push(key);
    passedBytes += bytes;
  }
  while (cuts.length < count - 1) cuts.push(samples.at(-1)?.key ?? '');
  return cuts;
}

/** Samples a part's keys from the cheapest source that is fine enough: the state, the index, or the keys. */
async function samplesOf(shard: StoredShard, part: Part, pieceBytes: number, signal?: AbortSignal): Promise<Sample[]> {
  const ends = ({ minKey, maxKey }: KeyBounds, bytes: number): Sample[] =>
    [minKey, maxKey].map((key) => ({ key, bytes: bytes / 2 }));
  if (part.rawBytes <= pieceBytes) return ends(part, part.rawBytes);
  if (shard.backends.tuning.blockTargetBytes <= pieceBytes) {
    const { blocks } = await fetchIndex(shard.folder, part, signal);
    return blocks.flatMap((block) => ends(block, block.keys.rawBytes + block.values.rawBytes));
  }
  const samples: Sample[] = [];
  const stored = await fetchWhole(shard.folder, part, signal);
  for (const block of blocksOf(shard.machine.name, part, stored)) {
    const { updates, keys, values } = block.info;
    const bytes = (keys.rawBytes + values.rawBytes) / updates;
    const step = Math.max(1, Math.floor(pieceBytes / bytes / 4));
    for (let row = 0; row < updates; row += step) {
      samples.push({ key: boundOf(block.key(row)), bytes: bytes * Math.min(step, updates - row) });
    }
  }
  return samples;
}
