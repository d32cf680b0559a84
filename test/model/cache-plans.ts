/** What a run of the cache's model does. A plan is plain JSON, so that one which fails can be kept as a test. */

/** A key that ends in `:()` is that of a memoized function. */
export const KEYS = ['a', 'b', 'c', 'd', 'm:()', 'n:()'];
/** A key that callbacks read only inside `untracked`. */
export const UNTRACKED = 'u';
export const SOURCES = ['t1', 't2'];

/** Each handle has a connection of its own, but `twin` shares A's. `green` is the generation after the others'. */
export type Role = 'A' | 'twin' | 'B' | 'reader' | 'green';

/** One thing that a callback reads. It catches every failure. */
export interface Read {
  /** Always declared, since the cache cannot see it being read. */
  source?: string;
  get?: string;
  has?: string;
  getMany?: string[];
  compute?: Recipe;
  untracked?: Recipe;
  /** Declares the key or source before reading it, or only as the callback ends. */
  declare?: 'early' | 'late';
  /** Another handle to read through. */
  via?: Role;
  /** Afterwards the callback waits for a `resume` step. */
  pause?: boolean;
}

/** How a value is made, for `getOrCompute`, `set` or `update`. */
export interface Recipe {
  key: string;
  /** The caller reads these just before the call, as it would its arguments, and declares them in the options. */
  dependsOn?: string[];
  reads?: Read[];
  fingerprint?: string;
  ttlMs?: number;
  padding?: number;
  /** The callback throws, calls `skipStore`, or returns what the codec refuses. */
  ending?: 'throw' | 'skipStore' | 'unstorable';
  timeoutMs?: number;
  /** The caller's signal fires after this long. */
  abortMs?: number;
  refreshAfterMs?: number;
  exclusive?: boolean;
}

/** What can be wrong between one connection and the consensus store. */
export type Trouble = 'hold requests' | 'hold replies' | 'refuse a commit' | 'lose a reply' | 'down' | 'deaf';

export type Action =
  /** With `after`, the caller first awaits that call, and then declares its key and uses its answer. */
  | { do: 'compute'; recipe: Recipe; after?: Recipe }
  | { do: 'set'; recipes: Recipe[] }
  | { do: 'update'; recipe: Recipe }
  | { do: 'delete' | 'clear'; key: string }
  | { do: 'invalidate' | 'invalidate all generations' | 'invalidate in SQL' | 'reconcile without'; ids: string[] }
  /** With `pause`, the transaction stays open until a `resume` step. */
  | { do: 'invalidate on commit' | 'roll back'; ids: string[]; pause?: boolean }
  | { do: 'carry over'; keys: string[] }
  | { do: 'trouble'; trouble: Trouble }
  | { do: 'resume' | 'wait'; n: number }
  | { do: 'look' | 'sync' | 'flush' | 'pass' | 'heal' | 'settle' | 'reopen' | 'retire' | 'drop' | 'compact' | 'churn' };

/** A step starts its call, on A unless it says otherwise. The next follows after 2 ms, or after `haste` microtasks. */
export type Step = Action & { on?: Role; haste?: number };

export interface Plan {
  steps: Step[];
  /** The ids that are invalidated at the end, one by one, to bring out an entry that has lost track of one. */
  probes?: string[];
  /** What is asked for at the very end, when the cache has no reason not to keep it. */
  ask?: Recipe;
  maxBytes?: number;
  /** Every value also declares an id of this length, so that what is made from a few of them is past the cap. */
  ballast?: number;
  /** All handles are in one process, as `via` needs. Otherwise only A and its twin are. */
  oneProcess?: boolean;
  /** How long each request and each reply is under way. */
  latencyMs?: number;
  /** Keeps so few log entries that a handle which lags misses some. */
  shortLog?: boolean;
  /** Puts small commits in the blob store, and merges them in the background. */
  tinyParts?: boolean;
}
