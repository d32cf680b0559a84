import { detached, ignore } from '@varve/base';
import { consolidate } from '../part/consolidate.ts';
import type { EncodedUpdate, Run } from '../part/part.ts';
import type { Upload } from './upload.ts';

// What an update costs in memory beyond its bytes: one object and two Buffers.
export const UPDATE_OVERHEAD_BYTES = 250;

/** Sorts updates a portion at a time, and uploads each portion as a run. Once an upload has failed, everything fails. */
export class Spiller {
  readonly #upload: Upload;
  readonly #limitBytes: number;
  readonly #runs: Run[] = [];
  #updates: EncodedUpdate[] = [];
  #bytes = 0;
  #spills: Promise<void> = Promise.resolve();

  constructor(upload: Upload, limitBytes: number) {
    this.#upload = upload;
    this.#limitBytes = limitBytes;
  }

  /** One portion is uploaded while the next one fills; this waits if the source is faster than that. */
  async add(updates: readonly EncodedUpdate[]): Promise<void> {
    let earlier: Promise<void> | undefined;
    for (const update of updates) {
      this.#updates.push(update);
      this.#bytes += update.key.length + update.value.length + UPDATE_OVERHEAD_BYTES;
      if (this.#bytes < this.#limitBytes) continue;
      earlier = this.#spills;
      this.#spill();
    }
    await earlier;
  }

  async finish(): Promise<Run[]> {
    this.#spill();
    await this.#spills;
    return this.#runs;
  }

  async idle(): Promise<void> {
    await this.#spills.catch(ignore);
  }

  #spill(): void {
    const updates = this.#updates;
    this.#updates = [];
    this.#bytes = 0;
    const write = async (): Promise<void> => {
      this.#runs.push(...(await this.#upload.writeUpdates(consolidate(updates), { inline: false })));
    };
    this.#spills = detached(this.#spills.then(write));
  }
}
