import { systemHost } from '@varve/base';
import { type CacheOptions, openCache, type VarveError } from 'varve';
import { onTestFinished, vi } from 'vitest';
import type { OpenOptions } from './backends.ts';
import { meter } from './metering.ts';
import { freshBackend } from './shards.ts';

/** A new cache in memory, and a way to open it again as another process would. */
export async function freshCache<V = unknown>(options: Partial<CacheOptions<V>> = {}, storeOptions: OpenOptions = {}) {
  const backend = freshBackend();
  const errors: VarveError[] = [];
  const connect = (more: OpenOptions = {}) =>
    backend.open({ maintenance: false, onError: (error) => errors.push(error), ...storeOptions, ...more });
  const open = async (more: Partial<CacheOptions<V>> = {}, moreOfStore: OpenOptions = {}) =>
    openCache<V>(await connect(moreOfStore), { name: 'plans', generation: 'v1', ...options, ...more });
  const counts = meter(await connect());
  const cache = await open();
  counts.reset();
  return { backend, cache, open, errors, counts };
}

/** The timers, set from now on, that keep the process alive at this moment. */
export function timersThatKeepAlive() {
  const timers = new Set<object>();
  const { setTimer } = systemHost;
  const spy = vi.spyOn(systemHost, 'setTimer').mockImplementation((delayMs, callback, options) => {
    const timer = {};
    const ending = (then: () => void) => () => {
      timers.delete(timer);
      then();
    };
    if (options?.keepAlive) timers.add(timer);
    return ending(setTimer(delayMs, ending(callback), options));
  });
  onTestFinished(() => spy.mockRestore());
  return timers;
}
