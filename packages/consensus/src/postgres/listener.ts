import { outsideContext } from '@varve/base';
import type { Client as PgClient } from 'pg';
import type { HintWatchers } from '../contract/watchers.ts';
import { delays } from '../tuning/tuning.ts';
import { sqlStateOf } from './failure.ts';
import { within } from './session.ts';
import type { Statement } from './statement.ts';

type Client = PgClient & { ref(): void; unref(): void };

/** The SQLSTATEs with which a server that has no LISTEN refuses it. */
const CANNOT_LISTEN = new Set(['0A000', '42601']);

/** One connection that LISTENs on the channels that `watchers` has as keys. It keeps the process alive only to send a hint. */
export class Listener {
  readonly #newClient: () => unknown;
  readonly #watchers: HintWatchers;
  readonly #timeoutMs: number;
  /** When each session last sent a hint, by its process id on the server, oldest first. */
  readonly #senders = new Map<number, number>();
  #state: 'idle' | 'connecting' | 'listening' | 'stopped' = 'idle';
  #client: Client | undefined;
  #retryMs = delays.firstListenRetryMs;
  #wake: (() => void) | undefined;

  constructor(newClient: () => unknown, watchers: HintWatchers, timeoutMs: number) {
    this.#newClient = newClient;
    this.#watchers = watchers;
    this.#timeoutMs = timeoutMs;
  }

  get live(): boolean {
    return this.#state === 'listening';
  }

  /** How many processes have lately sent hints. Each of them listens too, so a hint wakes at least as many. */
  get senders(): number {
    return this.#senders.size;
  }

  /** Sends hints on this connection if it is live. That spares the pool, and gives each process one pid for `senders` to count. */
  send({ name, text }: Statement, values: unknown[]): Promise<unknown> | undefined {
    const client = this.#client;
    if (!this.live || !client) return undefined;
    client.ref();
    return within(this.#timeoutMs, client.query({ name, text, values }), false).finally(() => client.unref());
  }

  /** To be called whenever the watched channels may have changed. */
  refresh(): void {
    if (this.#state === 'idle') void outsideContext(() => this.#run());
    else if (this.live) this.#wake?.();
  }

  /** Leaves a server that is no longer the primary, where no hint would ever arrive. */
  reconnect(): void {
    if (this.live) this.#client?.connection?.stream.destroy();
  }

  stop(): void {
    this.#hangUp();
    this.#state = 'stopped';
    this.#wake?.();
  }

  get #stopped(): boolean {
    return this.#state === 'stopped';
  }

  async #run(): Promise<void> {
    while (!this.#stopped) {
      this.#state = 'connecting';
      const failure = await this.#listen().catch((error: unknown) => error);
      if (this.#stopped) return;
      // Followers may be waiting out the long poll interval, so they are told that hints have stopped.
      if (this.live) for (const channel of this.#watchers.keys()) this.#watchers.hint(channel, Infinity);
      this.#hangUp();
      const state = sqlStateOf(failure) ?? '';
      this.#state = CANNOT_LISTEN.has(state) ? 'stopped' : 'connecting';
      await this.#sleep(this.#retryMs * (0.5 + Math.random() / 2));
      this.#retryMs = Math.min(
        this.#retryMs * 2,
        state === '25006' ? delays.longestListenRetryOnStandbyMs : delays.longestListenRetryMs,
      );
    }
  }

  /** Ends when the connection is lost or `stop` is called. */
  async #listen(): Promise<void> {
    const client = this.#newClient() as Client;
    this.#client = client;
    let lost = false;
    client.on('error', () => {
      lost = true;
      if (this.#client === client) this.#wake?.();
    });
    client.on('notification', ({ channel, payload, processId }) => {
      this.#countSender(processId);
      this.#watchers.hint(channel, Number(payload) || Infinity);
    });
    const connected = client.connect();
    client.unref();
    await within(this.#timeoutMs, connected, false);

    let listening = new Set<string>();
    let quiet = false;
    while (!lost && !this.#stopped) {
      const channels = new Set(this.#watchers.keys());
      const added = [...channels].filter((channel) => !listening.has(channel));
      const commands = [
        ...added.map((channel) => `LISTEN ${channel}`),
        ...[...listening].filter((channel) => !channels.has(channel)).map((channel) => `UNLISTEN ${channel}`),
      ];
      if (commands.length === 0 && !quiet && this.live) {
        quiet = await this.#sleep(delays.listenHeartbeatMs);
        continue;
      }
      await within(this.#timeoutMs, client.query(commands.join(';') || 'SELECT 1'), false);
      if (this.#stopped) return;
      listening = channels;
      quiet = false;
      this.#state = 'listening';
      this.#retryMs = delays.firstListenRetryMs;
      for (const channel of added) this.#watchers.hint(channel, Infinity);
    }
  }

  #countSender(processId: number): void {
    const nowMs = performance.now();
    this.#senders.delete(processId);
    this.#senders.set(processId, nowMs);
    for (const [sender, atMs] of this.#senders) {
      if (nowMs - atMs < delays.hintSenderMemoryMs) break;
      this.#senders.delete(sender);
    }
  }

  /** Sleeps until `#wake` is called or the time is up. Resolves to true if the time ran out. */
  #sleep(durationMs: number): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, durationMs, true).unref();
      this.#wake = (): void => {
        clearTimeout(timer);
        resolve(false);
      };
    });
  }

  /** Closes the connection without waiting for the server's reply, which a dead server would never send. */
  #hangUp(): void {
    const client = this.#client;
    this.#client = undefined;
    if (this.live) client?.end().catch(() => {});
    else client?.connection?.stream.destroy();
  }
}
