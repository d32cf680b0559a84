/** How long the cache waits for things. No stored format depends on these. */
export const delays = {
  /** Clocks that are closer than this count as equal, since a reply's delay makes the database's seem behind. */
  clockToleranceMs: 500,
  /** A sweep waits up to twice this, to gather entries that expire close together and to spread out the processes. */
  sweepSlackMs: 500,
  /** For this long after another process has committed, it is expected to commit again. */
  otherWriterMs: 30_000,
  /** A caller may declare a key this long after it was given a value that is stale, or that another has overwritten. */
  heldValueMs: 10_000,

  /** The pause after a refresh that failed begins as `refreshAfterMs` within these bounds, and doubles. */
  shortestRefreshPauseMs: 100,
  longestFirstRefreshPauseMs: 1000,
  longestRefreshPauseMs: 60_000,
  /** A refresh that takes this long may hang, so another may start beside it. The time doubles with each. */
  refreshPatienceMs: 10_000,

  /** How long a claim on a key lasts, and how often its holder renews it. */
  claimMs: 3000,
  claimRenewalMs: 750,
  /** How often a call that waits for a claim looks whether another process's has lapsed. */
  claimCheckMs: 125,
  /** A key is computed without a claim if the claim takes this long to commit. */
  claimPatienceMs: 3000,

  /** How often a process asks whether its transactions have ended, so that it can tell the other processes. */
  transactionPollMs: 20,
  /** A call waits this long to learn that. The store may share a pool whose every connection is in a transaction. */
  transactionPatienceMs: 1000,

  /** The process whose commit left an invalidation pending applies it soon. Others wait longer, and step in if it dies. */
  applySoonMs: 250,
  applyLaterMs: 10_000,
  /** After loading another generation to apply invalidations, a process waits this long for each MiB before the next. */
  applyPauseMsPerMib: 1000,
  /** How often a process that waits for another's `carryOver` looks whether that has ended. */
  carryOverPollMs: 25,
} as const;
