import { VarveError } from '@varve/base';
import type { Access, Consensus, Entry, Position, Tail } from '../contract/consensus.ts';
import { Watchers } from '../contract/watchers.ts';
import { Connections, type Result } from './connections.ts';
import { openLayout } from './layout.ts';
import { Listener } from './listener.ts';
import { Notifier } from './notifier.ts';
import { borrowPool, createPool, type PostgresPool, type Source } from './pool.ts';
import { channelOf, type Statement, type Statements, statementsFor } from './statements.ts';

const POLL_WHILE_LISTENING_MS = 2000;
const POLL_WITHOUT_HINTS_MS = 250;

/**
 * Logs in the tables of one Postgres schema, `varve` by default. `source` is a URL, or a `pg.Pool` that stays the
 * caller's to end. `attemptTimeoutMs` bounds the wait for a connection, and again the wait for a statement.
 */
export async function openPostgresConsensus(
  source: string | PostgresPool,
  options: { schema?: string | undefined; access: Access; attemptTimeoutMs: number },
): Promise<Consensus> {
  const { schema = 'varve', access, attemptTimeoutMs } = options;
  const statements = statementsFor(schema);
  const opened = typeof source === 'string' ? await createPool(source, attemptTimeoutMs) : borrowPool(source);
  const connections = new Connections(opened, attemptTimeoutMs);
  try {
    // A pooler moves a client from one session to another, away from its LISTEN and its prepared statements.
    const { direct } = await openLayout(connections, statements, { schema, access, place: opened.place });
    connections.prepares = direct;
    const watchers = new Watchers();
    const listener =
      direct && opened.newClient ? new Listener(opened.newClient, watchers, attemptTimeoutMs) : undefined;
    return new PostgresConsensus({ source: opened, connections, statements, access, watchers, listener });
  } catch (error) {
    await opened.release();
    throw error;
  }
}

interface Dependencies {
  readonly source: Source;
  readonly connections: Connections;
  readonly statements: Statements;
  readonly access: Access;
  readonly watchers: Watchers;
  readonly listener: Listener | undefined;
}

class PostgresConsensus implements Consensus {
  readonly #source: Source;
  readonly #connections: Connections;
  readonly #statements: Statements;
  readonly #access: Access;
  readonly #watchers: Watchers;
  readonly #listener: Listener | undefined;
  readonly #notifier: Notifier;
  readonly #running = new Set<Promise<Result>>();
  #closing: Promise<void> | undefined;

  constructor({ source, connections, statements, access, watchers, listener }: Dependencies) {
    this.#source = source;
    this.#connections = connections;
    this.#statements = statements;
    this.#access = access;
    this.#watchers = watchers;
    this.#listener = listener;
    this.#notifier = new Notifier((channels, seqnos) => connections.run(statements.notify, [channels, seqnos]));
  }

  get pollIntervalMs(): number {
    return this.#listener?.live ? POLL_WHILE_LISTENING_MS : POLL_WITHOUT_HINTS_MS;
  }

  async create(name: string, incarnation: string, { seqno, token, change, checkpoint }: Entry): Promise<boolean> {
    const { count } = await this.#run(this.#statements.create, [name, incarnation, seqno, token, change, checkpoint]);
    return count === 1;
  }

  async append(name: string, parent: Position, entry: Entry, writer: string): Promise<boolean> {
    const { seqno, token, change, checkpoint } = entry;
    const values = [name, parent.incarnation, parent.seqno, parent.token, seqno, token, change, checkpoint, writer];
    const { count } = await this.#run(this.#statements.append, values);
    if (count === 0) return false;
    const channel = channelOf(parent.incarnation);
    this.#watchers.hint(channel, seqno);
    this.#notifier.notify(channel, seqno);
    return true;
  }

  async takeTurn(name: string, writer: string, durationMs: number): Promise<boolean> {
    return (await this.#run(this.#statements.takeTurn, [name, writer, durationMs])).count === 1;
  }

  async scan(name: string, after?: Position): Promise<Tail | undefined> {
    const { rows } = await this.#run(this.#statements.scan, [name, after?.incarnation, after?.seqno, after?.token]);
    if (rows.length === 0) return undefined;
    const [incarnation, seqno, token, nowMs] = rows[0] as string[];
    // Sorted here, because the server would spill large entries to disk to sort them.
    const entries = rows.flatMap(entryOf).sort((a, b) => a.seqno - b.seqno);
    return { head: { incarnation, seqno: Number(seqno), token }, entries, nowMs: Number(nowMs) };
  }

  async truncate(name: string, incarnation: string, seqno: number): Promise<void> {
    await this.#run(this.#statements.truncate, [name, incarnation, Math.min(seqno, Number.MAX_SAFE_INTEGER)]);
  }

  async remove(name: string, incarnation: string): Promise<void> {
    await this.#run(this.#statements.remove, [name, incarnation]);
    // An append that committed while the first statement waited for the head row was not in its snapshot.
    await this.#run(this.#statements.sweep, [incarnation]);
  }

  async list(): Promise<string[]> {
    return (await this.#run(this.#statements.list, [])).rows.map(([name]) => name as string);
  }

  watch(incarnation: string, onHint: (seqno: number) => void): () => void {
    if (this.#closing) return (): void => {};
    const stop = this.#watchers.add(channelOf(incarnation), onHint);
    this.#listener?.refresh();
    return (): void => {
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
    // A pool that is ending never answers the calls that still wait for one of its connections.
    await Promise.allSettled(this.#running);
    await this.#notifier.flush();
    await this.#source.release();
  }

  #run(statement: Statement, values: unknown[]): Promise<Result> {
    if (this.#closing) throw new VarveError('Closed', 'the store is closed');
    if (statement.kind !== 'read' && this.#access === 'read') {
      throw new VarveError('ReadOnly', 'the store was opened read-only');
    }
    const result = this.#connections.run(statement, values);
    const forget = (): boolean => this.#running.delete(result);
    this.#running.add(result);
    result.then(forget, forget);
    return result;
  }
}

/** A log with nothing new gives one row, which has the head and no entry. */
function entryOf(row: readonly (string | null)[]): Entry[] {
  const [seqno, token, change, checkpoint] = row.slice(4);
  if (seqno === null || token === null || change === null) return [];
  const entry = { seqno: Number(seqno), token, change: Buffer.from(change, 'base64') };
  return [checkpoint === null ? entry : { ...entry, checkpoint: Buffer.from(checkpoint, 'base64') }];
}
