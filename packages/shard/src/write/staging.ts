import type { Call } from '@varve/base';
import type { StoredShard } from '../log/stored-shard.ts';
import type { Run } from '../part/part.ts';
import { totalsOfRuns } from '../state/totals.ts';
import type { Additions } from './additions.ts';
import type { AppendClaims } from './append-claims.ts';
import { Upload } from './upload.ts';

/** One shard of an append. */
export interface Member {
  readonly shard: StoredShard;
  readonly claims: AppendClaims;
  readonly additions: Additions;
}

/** The runs of a member's finished batches, as they are to be linked. */
type BatchRuns = (member: Member, upload: Upload) => readonly Run[] | Promise<readonly Run[]>;

/** What an append adds to each of its shards, written as runs and ready to be linked. */
export class Staging {
  readonly members: readonly Member[];
  readonly #uploads: readonly Upload[];
  readonly #batchRuns: (readonly Run[])[] = [];
  readonly #updateRuns: (readonly Run[])[] = [];

  /** Writes the members' additions and calls `link`. Unless `isLinked` says so of its result, the uploads are undone. */
  static async run<T>(
    members: readonly Member[],
    call: Call,
    {
      link,
      isLinked,
      batchRuns,
    }: { link(staging: Staging): Promise<T>; isLinked?(result: T): boolean; batchRuns?: BatchRuns },
  ): Promise<T> {
    const staging = new Staging(members, call);
    const uploads = staging.#uploads;
    try {
      await all(
        members.map(async (member, index) => {
          staging.#batchRuns[index] = batchRuns ? await batchRuns(member, uploads[index]) : member.additions.runs;
          await staging.#writeUpdates(index, true);
        }),
      );
      const result = await link(staging);
      if (isLinked?.(result) === false) await Promise.all(uploads.map((upload) => upload.abandon(undefined)));
      else for (const upload of uploads) upload.finish();
      return result;
    } catch (error) {
      await Promise.all(uploads.map((upload) => upload.abandon(error)));
      throw error;
    }
  }

  private constructor(members: readonly Member[], call: Call) {
    this.members = members;
    this.#uploads = members.map(({ shard }) => new Upload(shard, call));
  }

  runs(index: number): Run[] {
    return [...this.#batchRuns[index], ...this.#updateRuns[index]];
  }

  leases(index: number): string[] {
    return [...this.members[index].additions.leases, ...this.#uploads[index].leases];
  }

  /** Uploads the largest of the updates that are inline, until those that stay inline take `inlineBytes` at most. */
  async fit(inlineBytes: number): Promise<void> {
    const sizes = this.#updateRuns.map((runs, index) => ({ index, bytes: totalsOfRuns(runs).inlineBytes }));
    let keptBytes = 0;
    await all(
      sizes
        .sort((a, b) => a.bytes - b.bytes)
        .map(({ index, bytes }) => {
          keptBytes += bytes;
          return keptBytes > inlineBytes ? this.#writeUpdates(index, false) : undefined;
        }),
    );
  }

  async #writeUpdates(index: number, inline: boolean): Promise<void> {
    const { updates } = this.members[index].additions;
    this.#updateRuns[index] = updates.length > 0 ? await this.#uploads[index].writeUpdates(updates, { inline }) : [];
  }
}

/** Fails only once every upload has ended. One under way could otherwise take its lease after it has been abandoned. */
async function all(uploads: readonly (Promise<void> | undefined)[]): Promise<void> {
  for (const result of await Promise.allSettled(uploads)) if (result.status === 'rejected') throw result.reason;
}
