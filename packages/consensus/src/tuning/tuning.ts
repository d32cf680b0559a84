/** How long the stores wait for things. No stored format, and no other process, depends on these. */
export const delays = {
  /** An invalidation in the inbox sends no hint, and must be seen within a second, so polls go on while hints arrive. */
  pollWhileListeningMs: 500,
  pollWithoutHintsMs: 250,
  /** How often a store that may write, and has met only standbys so far, looks for the primary on a new connection. */
  lookForPrimaryMs: 1000,
  /** Varve's own pool closes a connection that has been idle for this long. */
  idleConnectionMs: 60_000,
  /** TCP's probes begin once a connection has been silent for this long. */
  keepAliveMs: 10_000,

  /** The pause before a listening connection is made again. It doubles with each failure, up to the longest. */
  firstListenRetryMs: 50,
  longestListenRetryMs: 10_000,
  /** A standby refuses LISTEN, but it may be promoted, or its name may move to the primary. */
  longestListenRetryOnStandbyMs: 60_000,
  /** A regular query finds a connection that died silently, and keeps a NAT from forgetting a live connection. */
  listenHeartbeatMs: 30_000,
  /** A process that has sent a hint counts towards the size of the fleet for this long. */
  hintSenderMemoryMs: 10_000,

  /** A writer that is still reading after half of the lock's life gives the lock up, and catches up without it. */
  longestLockedReadMs: 900,
  /** The pause after meeting another writer's turn. Nothing announces the end of a turn, so the caller tries again. */
  turnPauseMs: 10,

  /** A SQLite transaction tries this long to get the file's lock, with pauses that double up to the longest. */
  sqliteBusyTimeoutMs: 10_000,
  longestSqliteBusyPauseMs: 16,
  /** The longest pause between two tries for a turn that another writer has. */
  longestSqliteTurnPauseMs: 3,
  /** How often to check for lost locks. SQLite retakes them only once even idle connections have closed the file. */
  sqliteLockCheckMs: 200,
};

/** How often hints are sent. Each wakes every follower of its log, and the follower's Postgres backend. */
export const hintTuning = {
  /** The least time between two statements that send hints. */
  pauseMs: 3,
  /** Above this rate, a hint waits for `busyDelayMs` and stands for several entries. */
  busyEntriesPerSecond: 50,
  busyDelayMs: 100,
  /** A hint costs more the more processes it wakes, so in a large fleet the rate is lower and the delay longer. */
  wakeUpsPerSecond: 100,
  longestDelayMs: 250,
  /** A log's rate is forgotten once it has been quiet for this long. */
  forgetLogMs: 1000,
} as const;
