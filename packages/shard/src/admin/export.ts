import { invalid, MiB, quote } from '@varve/base';
import type { Progress } from '../compaction/compact.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import type { Block } from '../part/block.ts';
import { updatesOf } from '../part/merge.ts';
import { type CopyOptions, withLocalCopy } from '../read/local-copy.ts';
import { checkReadable } from '../read/scan.ts';
import { type Edits, edited } from '../state/change.ts';
import { withoutMarks } from '../state/history.ts';
import { holdableSince } from '../state/hold-commands.ts';
import { latestTime } from '../state/since.ts';
import type { ShardState } from '../state/state.ts';
import { totalsOf } from '../state/totals.ts';
import { ExportDigest, type ExportTrailer, encodeLine, encodeUpdate, headerOf } from './export-format.ts';
import { snapshot } from './read.ts';

const WRITE_LENGTH = MiB / 4;

export interface ExportOptions extends Omit<CopyOptions, 'range'> {
  /** Takes a piece of the export. The export waits for each piece to be taken before it makes the next. */
  readonly write: (text: string) => Promise<void>;
  /** The time to export. Default: the latest. */
  readonly asOf?: number | undefined;
  /** What a cache or a catalog changes in the state's meta, so that the meta fits an export of that time. */
  readonly editsOf?: ((state: ShardState, asOf: number) => Edits<string>) | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/** Writes a snapshot. The trailer is written only if the whole snapshot was. */
export async function exportShard(
  original: StoredShard,
  options: ExportOptions,
): Promise<ExportTrailer & { readonly asOf: number | null }> {
  const { write, signal, onProgress } = options;
  timeToExport(original.machine.state, options.asOf);
  return withLocalCopy(original, options, async (shard) => {
    const { state } = shard.machine;
    const asOf = timeToExport(state, options.asOf);
    const meta = withoutMarks(edited(state.meta, options.editsOf?.(state, asOf)));
    const header = headerOf({ ...state, meta }, asOf, shard.machine.nowMs());
    const digest = new ExportDigest(header);
    const totalBytes = totalsOf(state.batches).bytes;
    let doneBytes = 0;
    const onBlock = ({ info }: Block): void => {
      doneBytes = Math.min(totalBytes, doneBytes + info.keys.bytes + info.values.bytes);
      onProgress?.({ doneBytes, totalBytes });
    };
    let text = encodeLine(header);
    for await (const rows of snapshot(shard, asOf, { signal, onBlock })) {
      for (const update of updatesOf(rows)) {
        digest.add(update);
        text += encodeUpdate(update);
        if (text.length < WRITE_LENGTH) continue;
        await write(text);
        text = '';
      }
    }
    const trailer = digest.finish();
    await write(text + encodeLine(trailer));
    onProgress?.({ doneBytes: totalBytes, totalBytes });
    return { asOf: header.asOf, ...trailer };
  });
}

/** Throws unless the state can be read at that time. */
function timeToExport(state: ShardState, asOf: number | undefined): number {
  holdableSince(state);
  const latest = latestTime(state);
  if (asOf === undefined) return latest;
  if (asOf >= state.upper)
    throw invalid('The time', `one that ${quote(state.name)} has reached, ${latest} at most`, asOf);
  return checkReadable(state, Math.min(asOf, latest));
}
