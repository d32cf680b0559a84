/** What a run of the cache's model does. A plan is plain JSON, so that one which fails can be kept as a test. */

/** Sorted. Unless a plan has cycles, a computation nests only later keys. */
export const KEYS = ['a', 'ab', 'b', 'c'];
/** Stand for the keys that `memoize` makes of two different arguments. */
export const MEMOIZED = ['memo 1', 'memo 2'];
export const SOURCES = ['t1', 't2'];
/** The last ones are keys that the simulation sets for its own checks. */
export const IDS = [...KEYS, ...SOURCES, 'k-counter', 'k0', 'k1', 'k2', 'k3', 'k4', 'k5'];

export interface Facts {
  dependsOn?: string[];
  fingerprint?: string;
  ttlMs?: number;
  flaw?: 'unstorable' | 'undecodable';
  padding?: number;
}

export interface Put extends Facts {
  key: string;
}

/** One thing that a computation reads, or a pause, or the one and then the other. */
export interface Part {
  source?: string;
  get?: string;
  compute?: Recipe;
  /** Declares the dependency only just before it returns. */
  late?: boolean;
  pause?: boolean;
}

export interface Recipe extends Put {
  parts?: Part[];
  fails?: boolean;
  timeoutMs?: number;
  /** The caller passes a signal, which an `abort` step fires. */
  abortable?: boolean;
  refreshAfterMs?: number;
  exclusive?: boolean;
  setTtl?: number;
  skipStore?: boolean;
}

/** What can be wrong between one process and the consensus store. */
export type Trouble = 'hold requests' | 'hold replies' | 'refuse a commit' | 'lose a reply' | 'down' | 'deaf';

export type Action =
  | { do: 'set'; puts: Put[] }
  | { do: 'update'; put: Put }
  | { do: 'compute'; recipe: Recipe }
  | { do: 'delete' | 'clear'; key: string }
  | { do: 'invalidate'; ids: string[]; allGenerations?: boolean }
  | { do: 'reconcile' | 'post'; ids: string[] }
  | { do: 'carry'; keys?: string[] }
  | { do: 'look'; fingerprint?: string }
  | { do: 'trouble'; trouble: Trouble }
  | { do: 'resume' | 'abort' | 'wait' | 'jump'; n: number }
  | { do: 'reopen'; skewMs?: number; order?: number }
  | { do: 'retire'; labels?: string[] }
  | { do: 'sync' | 'pass' | 'heal' | 'settle' | 'compact' | 'drop' | 'churn' };

/** A step starts its call and does not wait for it. With `haste`, the next one follows after that many microtasks. */
export type Step = Action & { on?: number; haste?: number };

export interface Plan {
  steps: Step[];
  /** The ids that are invalidated at the end, one by one, to bring out any chain that has been broken. */
  probes?: string[];
  maxBytes?: number;
  /** How far the second process's clock is off from the start. */
  skewMs?: number;
  /** The caches' default. */
  ttlMs?: number;
  /** How long each request and each reply is under way. A step takes 2 ms. */
  latencyMs?: number;
  /** Keeps so few log entries that a handle which lags misses some. */
  shortLog?: boolean;
  /** Puts small commits in the blob store, and merges them in the background. */
  tinyParts?: boolean;
}
