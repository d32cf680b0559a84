import { AsyncLocalStorage } from 'node:async_hooks';

/** What a cache knows of the code that is calling it. */
export interface Scope<C> {
  /** For each handle, the innermost of its callbacks that the code runs in. The innermost of all comes first. */
  readonly callbacks: readonly C[];
  /** The attempt that the innermost callback belongs to, by which cycles are found. */
  readonly attempt?: object | undefined;
}

interface ProcessState {
  readonly scopes: AsyncLocalStorage<Scope<unknown>>;
  /** How many callbacks are under way. While there is none, a lookup need not ask for its scope. */
  callbacks: number;
  /** The logical clock, which orders calls and invalidations. */
  now: number;
  /** How often a handle has learnt that a transaction of this process has ended. */
  endedTransactions: number;
  readonly peers: Map<string, Set<unknown>>;
}

/**
 * A process may have several copies of Varve, such as the ES module and CommonJS, and a callback of one may read through
 * another. So the copies share their state. Raise the number when anything that they reach through it changes shape.
 */
const SHARED = Symbol.for('varve.caches.1');
const globals = globalThis as { [SHARED]?: ProcessState };
globals[SHARED] ??= { scopes: new AsyncLocalStorage(), callbacks: 0, now: 0, endedTransactions: 0, peers: new Map() };

/** What all cache handles of this process share. */
export const thisProcess: ProcessState = globals[SHARED];

export function currentScope<C>(): Scope<C> | undefined {
  return thisProcess.callbacks > 0 ? (thisProcess.scopes.getStore() as Scope<C> | undefined) : undefined;
}

/** Calls `fn` as if no callback were under way. */
export function untracked<R>(fn: () => R): R {
  const scope = currentScope();
  return scope ? thisProcess.scopes.run({ ...scope, callbacks: [] }, fn) : fn();
}

export function callbackEnded(): void {
  // While it is enabled, an AsyncLocalStorage slows down every promise of the process on Node 20 and 22.
  if (--thisProcess.callbacks === 0) thisProcess.scopes.disable();
}

/** The objects of this process that go by one name. */
export interface Peers<T> {
  readonly all: ReadonlySet<T>;
  leave(): void;
}

export function peersOf<T>(name: string): Iterable<T> {
  return (thisProcess.peers.get(name) ?? []) as Iterable<T>;
}

export function joinPeers<T>(name: string, member: T): Peers<T> {
  const all = (thisProcess.peers.get(name) ?? new Set()) as Set<T>;
  thisProcess.peers.set(name, all.add(member));
  return { all, leave: (): void => void (all.delete(member) && all.size === 0 && thisProcess.peers.delete(name)) };
}
