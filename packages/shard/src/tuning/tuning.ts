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
  /** The pause after a keyed view has failed to download what it lacks. */
  viewRetryMs: 1000,
  /** How often the commits of a busy shard with `retainMs` are dated, and the pause after a failure to do so. */
  markGapMs: 500,
  markRetryMs: 5000,
  leaseDurationMs: 60_000,
  /** Long retries of a renewal would keep the process alive through an outage. The next renewal tries again instead. */
  renewalTimeoutMs: 1000,
  /** The longest that a process which has died or frozen keeps others from work that it has claimed. */
  claimMs: 1800,
  /** How long a caller of `appendAll` that has claimed the next append is given to call again, at least. */
  nextAppendMs: 250,
  /** How often an append that holds back for a claim reads the log. */
  claimPollMs: 10,
  /** How long upkeep that is due may wait. Without it, overwriting one key would merge a small shard at every write. */
  upkeepDelayMs: 1000,
  /** How long a merge that is due is left to the process that made the previous merge, whose commits may be giving way. */
  mergeTakeoverMs: 3000,
  /** The pause after upkeep has failed. */
  upkeepRetryMs: 5000,
  /** How often a process lists a shard's blobs to find leaks. */
  leakSearchMs: 3_600_000,
  /** How long closing waits for upkeep. */
  closeGraceMs: 2000,
  /** How long a check of the blob store retries. Slow failures, such as a search for credentials, end after the second. */
  contactPatienceMs: 1000,
  lastContactMs: 5000,
  timeoutMs: 30_000,
};

export type Tuning = Readonly<typeof defaultTuning>;

/** How the writers and followers of one log share it. log/contention.ts has the policy. */
export const contentionTuning = {
  /** Below this rate of other writers' entries, a process counts as alone. */
  rivalEntriesPerSecond: 2,
  /** Background commits seldom reach this rate, so a log above it is crowded with urgent ones. */
  crowdedEntriesPerSecond: 40,
  /** A statement is expected to lose if other writers usually add this many entries in the time that it needs. */
  likelyEntries: 0.3,
  /** A background commit gathers this long for each entry that other writers add in a second. */
  gatherMsForEachEntry: 60,
  longestGatherMs: 1400,
  /** The pause of a background commit after its first loss. Each further loss adds as much. */
  giveWayMs: 50,
  /** A background commit of this age stops giving way, which leaves it a second to be durable within three. */
  starvingMs: 2000,
  lossesBeforeLock: 3,
  /** An attempt that loses after this long suggests a blocked event loop. */
  slowAttemptMs: 25,
  /** The longest that one attempt at a commit holds back work that would block the event loop. */
  longestPauseMs: 50,
  /** An event loop that has not turned for twice this time is given `stuckLoopPauseMs` to do its I/O. */
  stuckLoopMs: 125,
  stuckLoopPauseMs: 5,
  /** Above this rate of hints, a follower pauses between scans. */
  busyHintsPerSecond: 30,
} as const;
