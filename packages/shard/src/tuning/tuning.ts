import { KiB, MiB } from '@varve/base';

/** Sizes and delays that no stored format depends on. Tests shrink them, so that small inputs span many parts. */
export const defaultTuning = {
  /** The size of a block, before compression. */
  blockTargetBytes: 256 * KiB,
  /** The size of a part, after compression. */
  partTargetBytes: 8 * MiB,
  inlineBatchBytes: 64 * KiB,
  inlineStateBytes: MiB,
  /** How much a batch builder sorts at a time. */
  spillBytes: 32 * MiB,
  /** How far one read fetches ahead of its consumer, over all runs. */
  readAheadBytes: 32 * MiB,
  /** Above this, a listen event is cut at a timestamp. */
  listenEventBytes: 32 * MiB,
  /** How much of a large batch a listener keeps in memory, compressed. The rest goes to a temporary file. */
  sortedMemoryBytes: 16 * MiB,
  /** The most runs that a compaction reads at once. */
  mergeRuns: 128,
  /** How many batches of one size make a background merge. */
  mergeFanIn: 8,
  checkpointEntries: 256,
  /** How many entries a busy log keeps. A follower that lags further behind has to reload. */
  busyLogEntries: 1024,
  /** How many entries a log keeps once it is quiet, or after garbage collection. */
  quietLogEntries: 32,
  /** A process that is behind skips to the latest checkpoint if that saves it more than this. */
  skipLogBytes: 256 * KiB,
  /** How many bytes of blocks a keyed view takes in before it considers repacking its rows. */
  repackBytes: 8 * MiB,
  /** How often the commits of a busy shard with `retainMs` are dated, and the pause after a failure to do so. */
  markGapMs: 500,
  markRetryMs: 5000,
  leaseDurationMs: 60_000,
  /** The longest that a process which has died or frozen keeps others from work that it has claimed. */
  claimMs: 1800,
  /** How long a caller of `appendAll` that has claimed the next append is given to call again, at least. */
  nextAppendMs: 250,
  /** How long upkeep that is due may wait. Without it, overwriting one key would merge a small shard at every write. */
  upkeepDelayMs: 1000,
  /** How long a merge that is due is left to the process that made the previous merge. */
  mergeTakeoverMs: 1000,
  /** The pause after upkeep has failed. */
  upkeepRetryMs: 5000,
  /** How often a process lists a shard's blobs to find leaks. */
  leakSearchMs: 3_600_000,
  /** How long closing waits for upkeep. */
  closeGraceMs: 2000,
  timeoutMs: 30_000,
};

export type Tuning = Readonly<typeof defaultTuning>;
