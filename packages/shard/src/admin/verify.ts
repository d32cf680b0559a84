import { hasCode, messageOf, throwIfAborted } from '@varve/base';
import type { Progress } from '../compaction/compact.ts';
import type { BlobCount } from '../gc/gc.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import { type EncodedUpdate, PartMissing } from '../part/part.ts';
import { fetchWhole } from '../part/run-reader.ts';
import { type CopyOptions, withLocalCopy } from '../read/local-copy.ts';
import { mergeRuns } from '../read/merge-runs.ts';
import { isReallyMissing } from '../read/missing-part.ts';
import { onOneState } from '../read/scan.ts';
import { latestTime } from '../state/since.ts';
import type { Meta } from '../state/state.ts';
import { partsOf, runsOf, type ShardState } from '../state/state.ts';
import { totalsOf } from '../state/totals.ts';
import { surveyBlobs } from './blob-survey.ts';
import { verifyPart } from './verify-part.ts';

const MOST_PROBLEMS_LISTED = 100;

/** Identifies the entry or record that a stored key belongs to. Throws `Corrupt` if the key does not fit the meta. */
export type KeyNamer = (key: Buffer, meta: Meta) => { readonly id: string; readonly describe: () => string };

export interface VerifyOptions extends Omit<CopyOptions, 'range'> {
  /** Given for a shard in which each key must have exactly one value. */
  readonly nameKey?: KeyNamer | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

export interface Verification {
  readonly parts: number;
  readonly updates: number;
  readonly bytes: number;
  readonly problemCount: number;
  /** The first few problems. */
  readonly problems: readonly string[];
  /** Leaked blobs waste space, but are not damage. */
  readonly leaked: BlobCount;
}

class Problems {
  count = 0;
  readonly listed: string[] = [];

  add(problem: string): void {
    if (this.count++ < MOST_PROBLEMS_LISTED) this.listed.push(problem);
  }

  /** Records an error that means damage, and throws any other error. */
  take(error: unknown): void {
    if (!hasCode(error, 'Corrupt', 'StoreMismatch', 'DiffOverflow')) throw error;
    // The advice to run verify is left out of verify's own findings.
    this.add(messageOf(error).replace('Run `cache-admin verify`, then restore', 'Restore'));
  }
}

/** Checks one state from end to end. Loading the state has already checked the log's checksums and the invariants. */
export async function verifyShard(original: StoredShard, options: VerifyOptions): Promise<Verification> {
  const { signal, nameKey } = options;
  const { leaked } = await surveyBlobs(original, signal);
  return withLocalCopy(original, options, (shard) =>
    onOneState(shard, signal, async (state) => {
      const problems = new Problems();
      await shard.folder.verify(signal).catch((error) => problems.take(error));
      checkLinks(state, problems);
      const isReadable = await checkParts(shard, state, problems, options);
      if (isReadable && nameKey) await checkKeys(shard, state, problems, nameKey, signal);
      const { parts, updates, bytes } = totalsOf(state.batches);
      return { parts, updates, bytes, problemCount: problems.count, problems: problems.listed, leaked };
    }),
  );
}

function checkLinks(state: ShardState, problems: Problems): void {
  const garbage = new Set(state.garbage.map(({ blob }) => blob));
  const seen = new Set<string>();
  for (const { blob } of partsOf(state.batches)) {
    if (blob === undefined) continue;
    if (seen.has(blob)) problems.add(`Part ${blob} is linked twice. Restore or drop the shard.`);
    if (garbage.has(blob)) problems.add(`Part ${blob} is linked, yet due for deletion. Export the shard at once.`);
    seen.add(blob);
  }
}

/** Whether all parts are sound. Throws `PartMissing` for a part that compaction has replaced since `state`. */
async function checkParts(
  shard: StoredShard,
  state: ShardState,
  problems: Problems,
  { signal, onProgress }: VerifyOptions,
): Promise<boolean> {
  const { backends, folder } = shard;
  const before = problems.count;
  const totalBytes = totalsOf(state.batches).bytes;
  let doneBytes = 0;
  for (const run of runsOf(state.batches)) {
    let last: EncodedUpdate | undefined;
    for (const part of run) {
      throwIfAborted(signal);
      try {
        last = verifyPart(state.name, part, await fetchWhole(folder, part, signal), last);
      } catch (error) {
        if (error instanceof PartMissing && !(await isReallyMissing(shard, error, signal))) throw error;
        problems.take(error);
      }
      doneBytes += part.bytes;
      onProgress?.({ doneBytes, totalBytes });
      await backends.host.pace();
    }
  }
  return problems.count === before;
}

async function checkKeys(
  shard: StoredShard,
  state: ShardState,
  problems: Problems,
  nameKey: KeyNamer,
  signal: AbortSignal | undefined,
): Promise<void> {
  let current: { name: ReturnType<KeyNamer>; values: number; count: number } | undefined;
  const checkCurrent = (): void => {
    if (!current || (current.values === 1 && current.count === 1)) return;
    const what = current.values > 1 ? `${current.values} values` : `a value with a count of ${current.count}`;
    problems.add(`${current.name.describe()} has ${what}. Remove it with \`cache-admin delete\`.`);
  };
  for await (const rows of mergeRuns(shard, runsOf(state.batches), { advanceTo: latestTime(state), signal })) {
    for (const [index, count] of rows.diffs.entries()) {
      try {
        const name = nameKey(rows.key(index), state.meta);
        if (name.id === current?.name.id) current.values++;
        else {
          checkCurrent();
          current = { name, values: 1, count };
        }
      } catch (error) {
        problems.take(error);
      }
    }
  }
  checkCurrent();
}
