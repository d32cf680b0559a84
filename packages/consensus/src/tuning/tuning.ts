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

  /** A SQLite transaction tries this long to get the file's lock, with pauses that double up to the longest. */
  sqliteBusyTimeoutMs: 10_000,
  longestSqliteBusyPauseMs: 16,
  /** The longest pause between two tries for a turn that another writer has. */
  longestSqliteTurnPauseMs: 3,
  /** How often to check for lost locks. SQLite retakes them only once even idle connections have closed the file. */
  sqliteLockCheckMs: 200,
};
