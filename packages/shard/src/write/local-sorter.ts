import type { Call } from '@varve/base';
import type { EncodedUpdate, Part, Run } from '../part/part.ts';
import type { InlinePart } from '../part/part-writer.ts';
import type { LocalCopy } from '../read/local-copy.ts';
import { chained, mergeRuns } from '../read/merge-runs.ts';
import { Spiller } from './spiller.ts';
import { Upload } from './upload.ts';

/**
 * Sorts updates into runs that only this process reads, through `copy`. The first parts stay in memory, and the others
 * go to the copy's temporary file. Only a part for which the disk has no room is uploaded.
 */
export class LocalSorter {
  readonly #copy: LocalCopy;
  readonly #call: Call;
  readonly #upload: Upload;
  readonly #spiller: Spiller;
  #bytes = 0;

  constructor(copy: LocalCopy, call: Call) {
    this.#copy = copy;
    this.#call = call;
    this.#upload = new Upload(copy.stored, { ...call, keep: (part): Promise<Part | undefined> => this.#keep(part) });
    this.#spiller = new Spiller(this.#upload, copy.stored.backends.tuning.spillBytes);
  }

  add(updates: readonly EncodedUpdate[]): Promise<void> {
    return this.#spiller.add(updates);
  }

  /** The runs, which are few enough to be merged at once in bounded memory. */
  async finish(): Promise<Run[]> {
    const { stored } = this.#copy;
    const width = stored.backends.tuning.mergeRuns;
    const runs = chained(await this.#spiller.finish());
    while (runs.length > width) {
      const group = runs.splice(0, Math.min(width, runs.length - width + 1));
      runs.push(...(await this.#upload.writeRows(mergeRuns(stored, group, this.#call), { inline: false })));
    }
    return runs;
  }

  /** Deletes what was uploaded. `error` is why the work ended, if it failed. Never rejects. */
  async close(error: unknown): Promise<void> {
    await this.#spiller.idle();
    await this.#upload.abandon(error);
  }

  async #keep(part: InlinePart): Promise<Part | undefined> {
    const { host, tuning } = this.#copy.stored.backends;
    this.#bytes += part.bytes;
    if (this.#bytes <= tuning.sortedMemoryBytes) return part;
    const blob = `local-${host.randomId()}`;
    return (await this.#copy.keep(blob, part.inline)) ? { ...part, inline: undefined, blob } : undefined;
  }
}
