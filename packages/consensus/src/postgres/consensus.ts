import { ignore, VarveError } from '@varve/base';
import type {
  Access,
  Append,
  Consensus,
  Head,
  HintOptions,
  Lock,
  LockRequest,
  LogEntry,
  Position,
  Tail,
} from '../contract/consensus.ts';
import { Queues } from '../contract/queues.ts';
import { HintWatchers } from '../contract/watchers.ts';
import { delays } from '../tuning/tuning.ts';
import { boundAppend } from './append.ts';
import type { Connections } from './connections.ts';
import { type Database, type DatabaseOptions, openDatabase } from './database.ts';
import { PostgresInbox, parseInbox } from './inbox.ts';
import type { Listener } from './listener.ts';
import { PostgresLock } from './lock.ts';
import { Notifier } from './notifier.ts';
import type { ConnectionSource, PostgresPool } from './pool.ts';
import type { Result } from './session.ts';
import type { Standbys } from './standbys.ts';
import type { Statement } from './statement.ts';
import { channelOf, type Statements } from './statements.ts';

/** Opens a database for its logs alone. */
export async function openPostgresConsensus(
  location: string | PostgresPool,
  options: DatabaseOptions,
): Promise<Consensus> {
  return new PostgresConsensus(await openDatabase(location, options));
}

/** Logs in the tables of one Postgres schema. Closing it releases the database's connections. */
export class PostgresConsensus implements Consensus {
  readonly scanGapMs = 100;
  readonly inbox: PostgresInbox;
  readonly #source: ConnectionSource;
  readonly #connections: Connections;
  readonly #standbys: Standbys;
  readonly #statements: Statements;
  readonly #access: Access;
  /** A process asks the server for one lock on a log at a time, so a process that stops delays others by one lapse. */
  readonly #lockQueues = new Queues();
  /** `#watchers` hear of every process's appends from the listener. `#localWatchers` hear of this process's at once. */
  readonly #watchers: HintWatchers;
  readonly #localWatchers = new HintWatchers();
  readonly #listener: Listener | undefined;
  readonly #notifier: Notifier;
  readonly #running = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;

  constructor(database: Database) {
    const { source, connections, standbys, statements, access, watchers, listener } = database;
    this.inbox = new PostgresInbox(database, (statement, values) =>
      statement.kind === 'read' ? this.#track(() => standbys.read(statement, values)) : this.#run(statement, values),
    );
    this.#source = source;
    this.#connections = connections;
    this.#standbys = standbys;
    this.#statements = statements;
    this.#access = access;
    this.#watchers = watchers;
    this.#listener = listener;
    this.#notifier = new Notifier((hints) => {
      const columns = (['channel', 'name', 'seqno'] as const).map((column) => hints.map((hint) => hint[column]));
      return listener?.send(statements.notify, columns) ?? connections.run(statements.notify, columns);
    }, listener);
  }

  get pollIntervalMs(): number {
    return this.#listener?.live ? delays.pollWhileListeningMs : delays.pollWithoutHintsMs;
  }

  async create(name: string, incarnation: string, { seqno, token, change, checkpoint }: LogEntry): Promise<boolean> {
    const { count } = await this.#run(this.#statements.create, [name, incarnation, seqno, token, change, checkpoint]);
    return count === 1;
  }

  append(name: string, parent: Position, entry: LogEntry, options?: HintOptions): Promise<boolean> {
    return this.appendAll([{ name, parent, entry }], options);
  }

  async appendAll(appends: readonly Append[], options?: HintOptions): Promise<boolean> {
    const { statement, values } = boundAppend(this.#statements, appends);
    const { count } = await this.#run(statement, values);
    if (count > 0) for (const append of appends) this.#announce(append, options);
    return count > 0;
  }

  async lock(logs: readonly LockRequest[]): Promise<Lock | undefined> {
    this.#assertWritable();
    let end = ignore;
    this.#track(() => new Promise<void>((resolve) => (end = resolve)));
    const leave = await this.#lockQueues.enter(logs.map(({ name }) => name));
    const onEnded = (): void => {
      leave();
      end();
    };
    const session = await this.#connections.checkOut().catch((error) => {
      onEnded();
      throw error;
    });
    const onAppended = (append: Append, options?: HintOptions): void => this.#announce(append, options);
    return PostgresLock.take(session, this.#statements, logs, { onAppended, onEnded });
  }

  async scan(name: string, after?: Position, skipBytes?: number): Promise<Tail | undefined> {
    const values = [name, after?.incarnation, after?.seqno, after?.token, skipBytes];
    const { scan, scanWithInbox } = this.#statements;
    const { rows } = await this.#track(() =>
      this.inbox.select((hasInbox) => this.#standbys.scan(hasInbox ? scanWithInbox : scan, values, name, after)),
    );
    if (rows.length === 0) return undefined;
    const [incarnation, seqno, token, nowMs] = rows[0] as string[];
    // Sorted here, because the server would spill large entries to disk to sort them.
    const entries = rows.flatMap(entryOf).sort((a, b) => a.seqno - b.seqno);
    const inbox = parseInbox(rows.find((row) => row.at(-1) !== null)?.at(-1));
    return { head: { incarnation, seqno: Number(seqno), token }, entries, nowMs: Number(nowMs), ...inbox };
  }

  mayLag(name: string): boolean {
    return this.#standbys.mayLag(name);
  }

  async poll(names: readonly string[]): Promise<(Head | undefined)[]> {
    const { poll, pollWithInbox } = this.#statements;
    const { rows } = await this.#track(() =>
      this.inbox.select((hasInbox) => this.#standbys.read(hasInbox ? pollWithInbox : poll, [names])),
    );
    const heads = new Map<string, Head>();
    for (const [name, incarnation, seqno, token, nowMs, inboxDigest] of rows as string[][]) {
      heads.set(name, {
        head: { incarnation, seqno: Number(seqno), token },
        nowMs: Number(nowMs),
        inboxDigest: inboxDigest || undefined,
      });
    }
    return names.map((name) => heads.get(name));
  }

  async truncate(name: string, incarnation: string, seqno: number): Promise<void> {
    await this.#run(this.#statements.truncate, [name, incarnation, Math.min(seqno, Number.MAX_SAFE_INTEGER)]);
  }

  async remove(name: string, incarnation: string): Promise<void> {
    await this.#run(this.#statements.remove, [name, incarnation]);
    // An append may have committed while `remove` waited for the head row. `remove` did not see that append's entry.
    await this.#run(this.#statements.sweep, [incarnation]);
  }

  async list(): Promise<string[]> {
    const { rows } = await this.#track(() => this.#standbys.read(this.#statements.list));
    return rows.map(([name]) => name as string);
  }

  watch(incarnation: string, onHint: (seqno: number) => void): () => void {
    if (this.#closing) return (): void => {};
    const channel = channelOf(incarnation);
    const stopLocal = this.#localWatchers.add(channel, onHint);
    const stop = this.#watchers.add(channel, (seqno) => {
      this.#notifier.heard(channel, seqno);
      onHint(seqno);
    });
    this.#listener?.refresh();
    return (): void => {
      stopLocal();
      stop();
      this.#listener?.refresh();
    };
  }

  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #close(): Promise<void> {
    this.#listener?.stop();
    this.#watchers.clear();
    this.#localWatchers.clear();
    // A pool that is ending never answers the calls that still wait for one of its connections.
    await Promise.allSettled(this.#running);
    await this.#notifier.flush();
    await this.#source.release();
  }

  #announce({ name, parent, entry: { seqno } }: Append, options?: HintOptions): void {
    const channel = channelOf(parent.incarnation);
    this.#localWatchers.hint(channel, seqno);
    if (!options?.quiet) this.#notifier.notify({ channel, name, seqno });
  }

  #assertWritable(): void {
    if (this.#access === 'read') throw new VarveError('ReadOnly', 'the store was opened read-only');
  }

  #run(statement: Statement, values: unknown[]): Promise<Result> {
    return this.#track(() => {
      if (statement.kind !== 'read') this.#assertWritable();
      return this.#connections.run(statement, values);
    });
  }

  /** Starts a request that closing waits for. */
  #track<T>(request: () => Promise<T>): Promise<T> {
    if (this.#closing) throw new VarveError('Closed', 'the store is closed');
    const result = request();
    const forget = (): boolean => this.#running.delete(result);
    this.#running.add(result);
    result.then(forget, forget);
    return result;
  }
}

/** The entry in a scan's row, if any. A log with nothing new gives one row, which has the head and no entry. */
function entryOf(row: readonly (string | null)[]): LogEntry[] {
  const [seqno, token, change, checkpoint] = row.slice(4);
  if (seqno === null || token === null || change === null) return [];
  const entry = { seqno: Number(seqno), token, change: Buffer.from(change, 'base64') };
  return [checkpoint === null ? entry : { ...entry, checkpoint: Buffer.from(checkpoint, 'base64') }];
}
