import type { KeyedShard } from '@varve/shard/keyed';
import type { Entry } from '../entries/entry.ts';
import type { GenerationReplica } from '../replica/generation-replica.ts';
import type { GenerationWriter } from '../replica/generation-writer.ts';
import type { OpenTransactions } from '../replica/open-transactions.ts';
import type { Values } from '../values/values.ts';
import type { WriteFailures } from '../writes/write-failures.ts';
import type { Compute, ComputeOptions } from './options.ts';

/** One call that may have to compute. */
export interface ComputeCall<V> {
  readonly key: string;
  readonly compute: Compute<V>;
  /** The call's options, checked, with the cache's default `ttlMs`, and with `dependsOn` as a list. */
  readonly options: ComputeOptions & { readonly dependsOn: readonly string[] };
  /** Whether this entry, stored by another process meanwhile, makes the computation needless. */
  isAnsweredBy(entry: Entry): boolean;
  /** The cached value, if there is one by now. */
  lookAgain(): { value: V } | undefined;
  /** Present if the call is a refresh, which no caller waits for. */
  readonly refresh?: Refresh | undefined;
}

export interface Refresh {
  /** For how long other processes may wait for an exclusive refresh, and other calls for the computations inside it. */
  readonly sharedForMs: number;
  /** Called once the result could no longer be stored. */
  onUseless(): void;
  /** Called if the result's lifetime is over at once, which makes the old entry wrong too. */
  onExpired(): void;
}

/** What computing needs of a handle. */
export interface ComputerParts<V> {
  readonly shard: KeyedShard;
  readonly replica: GenerationReplica;
  readonly writer: GenerationWriter;
  readonly transactions: OpenTransactions;
  readonly values: Values<V>;
  readonly failures: WriteFailures;
}
