import { type Cache, VarveError } from 'varve';
import { UNDECODABLE } from './cache-codec.ts';
import { objectionTo, objectionToHit } from './cache-freshness.ts';
import { type History, type Moment, NEVER, type Value, type Viewer, type Write } from './cache-history.ts';
import { type Facts, IDS, KEYS, MEMOIZED, type Put } from './cache-plans.ts';
import { mayHaveFound, mustHaveFound, mustShow } from './cache-presence.ts';

/** Makes calls on one handle, enters them in the history, and checks every answer against it. */
export class Witness {
  readonly cache: Cache<unknown>;
  readonly viewer: Viewer;
  readonly history: History;

  constructor(cache: Cache<unknown>, viewer: Viewer, history: History) {
    this.cache = cache;
    this.viewer = viewer;
    this.history = history;
  }

  say(line: string) {
    this.history.lines?.push(`${this.viewer.name}: ${line}`);
  }

  fail(problem: string) {
    this.history.fail(`${this.viewer.name}: ${problem}`);
  }

  /** Looks up a key, and returns the history's record of the answer. */
  get(key: string, fingerprint?: string): Value | undefined {
    const moment = this.history.moment(this.viewer);
    const needed = this.needed(key, moment, fingerprint);
    const answer = this.cache.get(key, { fingerprint });
    const value = answer === undefined ? undefined : this.check(`get(${key})`, key, answer, moment, true);
    if (needed && value !== needed) this.fail(`get(${key}) gave ${answer}, but must find ${needed.text}`);
    if (value && (fingerprint ?? value.fingerprint) !== value.fingerprint)
      this.fail(`${answer} has another fingerprint`);
    return value;
  }

  /** What a lookup that begins at `moment` must find. */
  needed(key: string, moment: Moment, fingerprint: string | undefined): Value | undefined {
    const value = mustShow(this.history, key, moment);
    return (fingerprint ?? value?.fingerprint) === value?.fingerprint ? value : undefined;
  }

  /** Checks an answer to a call that began at `moment`. */
  check(call: string, key: string, answer: unknown, moment: Moment, isHit: boolean): Value | undefined {
    const text = typeof answer === 'string' ? answer : (answer as { text: string } | undefined)?.text;
    const value = this.history.valueOf(text ?? '');
    if (value?.key !== key) return void this.fail(`${call} gave ${text}, which was never made for that key`);
    const objection = (isHit ? objectionToHit : objectionTo)(this.history, value, moment);
    if (objection) this.fail(`${call} gave ${text}, which ${objection}`);
    return value;
  }

  /** Looks up every key, and checks that all ways of asking agree. Returns the keys that are there. */
  look(): string[] {
    const { cache } = this;
    if (this.viewer.isClosed) return [];
    // Finding that a value does not decode removes entries, so the answers are compared only afterwards.
    const found = KEYS.map((key) => this.get(key));
    const before = cache.stats();
    const values = cache.getMany(KEYS);
    const keys = KEYS.filter((_, index) => values[index] !== undefined);
    const listed = cache.keys().sort();
    const all = [...keys, ...listed.filter((key) => !KEYS.includes(key) && cache.has(key))].sort();
    const seen = [listed, cache.keys('a').sort(), KEYS.filter((key) => cache.has(key)), cache.size];
    const wanted = [all, all.filter((key) => key.startsWith('a')), keys, all.length];
    if (seen.join(';') !== wanted.join(';'))
      this.fail(`keys, has and size say ${seen.join(';')}, but get finds ${keys}`);
    const stats = cache.stats();
    const bytes = all.reduce((sum, key) => sum + (cache.info(key)?.bytes ?? Number.NaN), 0);
    const counts = [stats.hits - before.hits, stats.misses - before.misses, stats.entries, stats.bytes];
    if (`${counts}` !== `${[keys.length, KEYS.length - keys.length, all.length, bytes]}`)
      this.fail(`stats() counts ${counts} for ${keys}`);
    for (const [index, key] of KEYS.entries()) this.#checkInfo(key, values[index] ? found[index] : undefined);
    return keys;
  }

  /** The cache may add dependencies of its own, which it takes over from links that are gone. */
  #checkInfo(key: string, value: Value | undefined) {
    const info = this.cache.info(key);
    if (!info && !value) return;
    const expiresAtMs = info?.expiresAtMs ?? Infinity;
    const isRight =
      info &&
      value?.dependsOn.every((id) => info.dependsOn.includes(id)) &&
      info.fingerprint === value.fingerprint &&
      info.bytes > `${value.text}`.length &&
      expiresAtMs >= value.expires[0] &&
      expiresAtMs <= value.expires[1];
    if (!isRight) this.fail(`info(${key}) is ${JSON.stringify(info)} for ${value?.text}`);
  }

  /** Resolves to whether it worked. */
  async sync(): Promise<boolean> {
    const { viewer } = this;
    const begin = this.history.tick();
    this.say('sync()');
    try {
      await this.cache.sync();
    } catch (error) {
      this.explain(error, begin);
      if ((error as VarveError).code !== 'ShardDropped') return false;
    }
    this.say('sync() ends');
    viewer.syncedAt = Math.max(viewer.syncedAt, begin);
    this.look();
    return true;
  }

  /** Stores values with `set` or `setMany`. Each is made from the present state of what it depends on. */
  async set(puts: readonly Put[]): Promise<void> {
    const { cache, history, viewer } = this;
    const links = puts.map(({ key, dependsOn = [] }) =>
      dependsOn.flatMap((id) => (KEYS.includes(id) && id !== key && this.get(id)) || []),
    );
    const started = history.moment(viewer);
    const write = history.begin(
      viewer,
      'set',
      puts.map(({ key }) => key),
    );
    const values = puts.map((put) => history.start(put.key, write, started, put.fingerprint));
    const entries = puts.map(({ key, dependsOn, fingerprint, ttlMs }, index) => {
      this.read(values[index], dependsOn ?? []);
      const value = this.finish(values[index], puts[index], ttlMs ?? viewer.ttlMs);
      return { key, value, dependsOn, fingerprint, ttlMs };
    });
    const [{ key, value, ...options }] = entries;
    const written = entries.length === 1 ? cache.set(key, value, options) : cache.setMany(entries);
    this.#checkShownAtOnce(values, written);
    await this.#settle(write, `set(${JSON.stringify(entries)})`, written, values);
    // Nothing protects a plain write from what happened to its links before it was stored.
    for (const [index, each] of values.entries())
      each.links = links[index].filter((link) => link === mustHaveFound(history, link.key, write));
  }

  async update(put: Put): Promise<void> {
    const { history, viewer } = this;
    const { key, dependsOn, fingerprint, ttlMs } = put;
    const started = history.moment(viewer);
    const write = history.begin(viewer, 'update', [key]);
    const attempts: Value[] = [];
    let found: Value | undefined;
    const change = (current: unknown) => {
      found = current === undefined ? undefined : this.check(`update(${key})`, key, current, started, true);
      const value = history.start(key, write, started, fingerprint ?? found?.fingerprint);
      write.keepsChain = found !== undefined && dependsOn === undefined;
      write.decidedAt = history.tick();
      if (write.keepsChain) Object.assign(value, { base: found, dependsOn: found?.dependsOn });
      else this.read(value, dependsOn ?? []);
      const result = this.finish(value, put, ttlMs ?? viewer.ttlMs);
      if (found && ttlMs === undefined) value.expires = found.expires;
      for (const attempt of attempts) attempt.isUnwanted = true;
      attempts.push(value);
      this.say(`update(${key}) makes ${value.text} of ${current}`);
      return result;
    };
    const updated = this.cache.update(key, change, { dependsOn, fingerprint, ttlMs });
    const result = await this.#settle(write, `update(${JSON.stringify(put)})`, updated, attempts);
    if (write.outcome !== 'acknowledged') return;
    if (result !== attempts.at(-1)?.text) this.fail(`update(${key}) resolved to ${result}, not to its last result`);
    const needed = mustHaveFound(history, key, write);
    if (needed && needed !== found) this.fail(`update(${key}) was given ${found?.text}, not ${needed.text}`);
  }

  delete(key: string): Promise<void> {
    const call = async () => ((await this.cache.delete(key)) ? [key] : []);
    return this.remove(`delete(${key})`, { kind: 'delete', keys: [key] }, call);
  }

  clear(prefix: string): Promise<void> {
    const keys = [...KEYS, ...MEMOIZED].filter((key) => key.startsWith(prefix));
    return this.remove(`clear(${prefix})`, { kind: 'delete', keys }, () => this.cache.clear(prefix));
  }

  /** Changes the sources, and then tells the cache. */
  invalidate(ids: string[], allGenerations?: boolean): Promise<void> {
    const versions = this.history.change(ids);
    const write = { kind: 'invalidate', keys: ids, versions, reachesAllGenerations: allGenerations } as const;
    this.history.hasChores ||= allGenerations === true;
    const name = `invalidate(${ids}${allGenerations ? ', allGenerations' : ''})`;
    return this.remove(name, write, () => this.cache.invalidate(ids, { allGenerations }));
  }

  reconcile(dead: string[]): Promise<void> {
    const write = { kind: 'invalidate', keys: [...dead, ...MEMOIZED], versions: this.history.change(dead) } as const;
    const live = IDS.filter((id) => !dead.includes(id));
    return this.remove(`reconcile(all but ${dead})`, write, () => this.cache.reconcile(live));
  }

  /** Makes a call that removes entries, and checks the keys that it resolves to. */
  async remove(name: string, what: Pick<Write, 'kind' | 'keys'>, call: () => Promise<string[]>): Promise<void> {
    const { history, viewer } = this;
    const moment = history.moment(viewer);
    const write = history.begin(viewer, what.kind, what.keys, what);
    const removed = await this.#settle(write, name, call(), []);
    this.look();
    if (!removed) return;
    for (const key of KEYS) {
      if (removed.includes(key)) {
        const isInReach = write.kind === 'invalidate' || write.keys.includes(key);
        if (!isInReach || !mayHaveFound(history, key, write, moment))
          this.fail(`${name} lists ${key}, which had no live entry`);
      } else if (write.keys.includes(key) && !viewer.generation?.retirement && mustHaveFound(history, key, write))
        this.fail(`${name} leaves out ${key}`);
    }
  }

  /** Has a value read these sources, and counts them among its dependencies. */
  read(value: Value, ids: readonly string[]) {
    for (const id of ids) {
      value.versions[id] ??= this.history.version(id);
      if (!value.dependsOn.includes(id)) value.dependsOn.push(id);
    }
  }

  /** Completes a value, and returns what to give the cache. */
  finish(value: Value, { flaw, padding = 0 }: Facts, ttlMs: number | undefined): unknown {
    const [earliest, latest] = this.viewer.now();
    value.expires = ttlMs === undefined ? NEVER : [Math.floor(earliest + ttlMs), Math.ceil(latest + ttlMs)];
    value.flaw = flaw;
    const text = this.history.finish(value, (flaw === 'undecodable' ? UNDECODABLE : '') + '.'.repeat(padding));
    return flaw === 'unstorable' ? { text, method() {} } : text;
  }

  /** Fails unless something that happened since the tick `begin` accounts for the error. */
  explain(error: unknown, begin: number, values: readonly Value[] = []) {
    const { viewer } = this;
    const { generation } = viewer;
    const isTroubled = viewer.wasTroubled(begin);
    const excuses: Record<string, unknown> = {
      AccessDenied: isTroubled,
      Closed: viewer.isClosed,
      CodecFailed: values.some(({ flaw }) => flaw === 'unstorable'),
      Corrupt: isTroubled,
      GenerationRetired: !generation || generation.retirement,
      LeaseExpired: isTroubled,
      LimitExceeded: values.some(({ text = '' }) => text.length * 2 > (generation?.maxBytes ?? 0)),
      OutcomeUnknown: isTroubled || generation?.drop,
      ReadOnly: viewer.readOnly,
      ShardDropped: !generation || generation.drop,
      Unavailable: isTroubled,
    };
    if (!(error instanceof VarveError && excuses[error.code])) this.fail(`no cause for ${(error as Error).stack}`);
  }

  /** A value that is set shows at once, unless the write is refused outright. */
  #checkShownAtOnce(values: readonly Value[], written: Promise<void>) {
    const [{ key, text, flaw }] = values.slice(-1);
    if (flaw || this.viewer.isClosed || this.cache.get(key) === text) return;
    written.then(
      () => this.fail(`${text} did not show as soon as it was set`),
      () => {},
    );
  }

  async #settle<R>(write: Write, name: string, call: Promise<R>, values: readonly Value[]): Promise<R | undefined> {
    const { history, viewer } = this;
    const end = (write.reachesAllGenerations ? undefined : viewer.generation?.retirement) ?? viewer.generation?.drop;
    const mustFail = viewer.readOnly || (end !== undefined && end.end < write.begin);
    this.say(name);
    try {
      const result = await call;
      Object.assign(write, { outcome: 'acknowledged', end: history.tick() });
      this.say(`${name.slice(0, 40)} resolves to ${result}`);
      if (mustFail) this.fail(`${name} was acknowledged, though the handle cannot write`);
      return result;
    } catch (error) {
      const { code } = error as VarveError;
      this.say(`${name.slice(0, 40)} fails with ${code}`);
      this.explain(error, write.begin, values);
      const isLocal = code === 'GenerationRetired' && (write.kind === 'delete' || write.kind === 'invalidate');
      if (code === 'OutcomeUnknown') write.outcome = 'unknown';
      else Object.assign(write, { outcome: isLocal ? 'local' : 'refused', end: history.tick() });
      return undefined;
    }
  }
}
