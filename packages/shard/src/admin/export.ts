import { MiB } from '@varve/base';
import type { Progress } from '../compaction/compact.ts';
import type { InboxReading } from '../log/shard-log.ts';
import type { StoredShard } from '../log/stored-shard.ts';
import type { Block } from '../part/block.ts';
import { type Edits, edited } from '../state/change.ts';
import { holdableSince } from '../state/hold-commands.ts';
import type { ShardState } from '../state/state.ts';
import { totalsOf } from '../state/totals.ts';
import { ExportDigest, type ExportTrailer, encodeLine, encodeUpdate, headerOf } from './export-format.ts';
import { type CopyOptions, withLocalCopy } from './local-copy.ts';
import { snapshot, updatesOf } from './read.ts';

const WRITE_LENGTH = MiB / 4;

export interface ExportOptions extends Omit<CopyOptions, 'range'> {
  /** Takes a piece of the export. The export waits for each piece to be taken before it makes the next. */
  readonly write: (text: string) => Promise<void>;
  /** Edits the meta that is exported. An export has no inbox, so a cache moves its posts into the meta here. */
  readonly editsOf?: ((meta: ShardState['meta'], inbox: InboxReading) => Edits<string>) | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/** Writes the latest snapshot. The trailer is written only if the whole snapshot was. */
export function exportShard(
  original: StoredShard,
  options: ExportOptions,
): Promise<ExportTrailer & { readonly asOf: number | null }> {
  const { write, signal, onProgress } = options;
  return withLocalCopy(original, options, async (shard) => {
    const { state } = shard.machine;
    holdableSince(state);
    const meta = edited(state.meta, options.editsOf?.(state.meta, shard.machine.inbox));
    const header = headerOf({ ...state, meta }, shard.machine.nowMs());
    const digest = new ExportDigest(header);
    const totalBytes = totalsOf(state.batches).bytes;
    let doneBytes = 0;
    const onBlock = ({ info }: Block): void => {
      doneBytes = Math.min(totalBytes, doneBytes + info.keys.bytes + info.values.bytes);
      onProgress?.({ doneBytes, totalBytes });
    };
    let text = encodeLine(header);
    for await (const rows of snapshot(shard, { signal, onBlock })) {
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
