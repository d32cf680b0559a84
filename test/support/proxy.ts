import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from './servers.ts';

/**
 * Picks a request by a chunk that a client sent: text that it contains, a pattern, or a predicate. A small request
 * is one chunk, and a large one has its HTTP headers or its statement in the first.
 */
export type Match = string | RegExp | ((chunk: Buffer) => boolean);

interface Fault {
  readonly match: Match;
  apply(link: Link): void;
}

const anything: Match = () => true;
const httpRequest: Match = /^[A-Z]+ \S+ HTTP\/1\.1\r\n/;
const slowDown = '<Error><Code>SlowDown</Code><Message>Please reduce your request rate.</Message></Error>';

function matches(match: Match, chunk: Buffer): boolean {
  if (typeof match === 'string') return chunk.includes(match);
  return match instanceof RegExp ? match.test(chunk.toString('latin1')) : match(chunk);
}

function addressOf(text: string): { host: string; port: number } {
  const url = new URL(text);
  return { host: url.hostname.replace(/[[\]]/g, ''), port: Number(url.port) || (url.protocol === 'http:' ? 80 : 5432) };
}

/** One direction of a connection. Keeps its chunks, and its end, in order however they are delayed. */
class Lane {
  #last: Promise<unknown> | undefined;

  /** Nothing more passes until `gate` resolves. */
  waitFor(gate: Promise<unknown>): void {
    this.#last = Promise.all([this.#last, gate]);
  }

  /** `sendingMs` is how long the chunk itself occupies the lane. */
  pass(delayMs: number, deliver: () => void, sendingMs = 0): void {
    if (delayMs > 0) this.waitFor(sleep(delayMs));
    if (sendingMs > 0) this.#last = Promise.resolve(this.#last).then(() => sleep(sendingMs));
    if (this.#last) this.#last = this.#last.then(deliver);
    else deliver();
  }
}

/** A client's connection, and the one made to the server for it. */
class Link {
  readonly client: Socket;
  readonly server: Socket;
  readonly requests = new Lane();
  readonly replies = new Lane();
  /** How much more the client may receive, and what happens when the server sends more than that. */
  limit: { bytes: number; reached(): void } | undefined;
  /** The proxy has answered in the server's place. */
  answered = false;

  constructor(client: Socket, server: Socket) {
    this.client = client;
    this.server = server;
  }

  reset(): void {
    if (!this.client.destroyed && !this.client.writableEnded) this.client.resetAndDestroy();
    this.client.destroy();
    this.server.destroy();
  }
}

/**
 * A TCP proxy on loopback that injects faults, for Postgres and S3 alike.
 *
 *     const proxy = await startProxy(database.url);
 *     const swallowed = proxy.swallowReply('varve_append');
 *     await expect(appendThrough(proxy.url)).rejects.toMatchObject({ code: 'OutcomeUnknown' });
 *
 * A fault is armed by the call, hits the next matching request only, and its promise resolves once it has.
 */
export class FaultProxy {
  /** The target's URL, with the proxy's address. */
  readonly url: string;
  /** Bytes since the start or `resetCounts`. */
  bytes = { toServer: 0, toClient: 0 };
  /** Sees every chunk that a client sends. */
  onRequest: ((chunk: Buffer) => void) | undefined;
  /** Where each new connection goes, as a name that moves or a balancer decides. Default: the target. */
  route: (() => string) | undefined;
  /** How fast each connection carries bytes, in each direction. */
  bytesPerMs = Infinity;
  readonly #targetUrl: string;
  readonly #port: number;
  readonly #listener = createServer({ noDelay: true }, (client) => this.#accept(client));
  readonly #links = new Set<Link>();
  #faults: Fault[] = [];
  #delayMs = { toServer: 0, toClient: 0 };

  constructor(targetUrl: string, port: number) {
    const url = new URL(targetUrl);
    this.#targetUrl = targetUrl;
    this.#port = port;
    url.host = `127.0.0.1:${port}`;
    this.url = url.href.replace(/\/$/, '');
  }

  /** How many clients are connected. */
  get connections(): number {
    return [...this.#links].filter(({ client }) => !client.destroyed).length;
  }

  resetCounts(): void {
    this.bytes = { toServer: 0, toClient: 0 };
  }

  resetConnections(): void {
    for (const link of this.#links) link.reset();
  }

  /** Resets all connections and refuses new ones. */
  async down(): Promise<void> {
    const closed = new Promise((resolve) => this.#listener.close(resolve));
    this.resetConnections();
    await closed;
  }

  async up(): Promise<void> {
    if (!this.#listener.listening) await once(this.#listener.listen(this.#port, '127.0.0.1'), 'listening');
  }

  /** Delays every chunk. A round trip takes the sum longer. */
  delay(toServerMs: number, toClientMs: number = toServerMs): void {
    this.#delayMs = { toServer: toServerMs, toClient: toClientMs };
  }

  /** The server acts on the request; the client sees a reset in place of the reply. */
  swallowReply(match: Match = anything): Promise<void> {
    return this.#limitReply(0, match, (link) => link.reset());
  }

  /** Passes `afterBytes` of the reply, and then nothing more, with the connection left open. */
  stallReply(afterBytes: number, match: Match = anything): Promise<void> {
    return this.#limitReply(afterBytes, match, () => {});
  }

  /** Passes `afterBytes` of the reply, and then closes the connection. */
  cutReply(afterBytes: number, match: Match = anything): Promise<void> {
    return this.#limitReply(afterBytes, match, (link) => link.replies.pass(0, () => link.client.end()));
  }

  /** Keeps the request from the server. Resolves to a function that delivers it, even if its client has gone. */
  holdRequest(match: Match = anything): Promise<() => void> {
    return new Promise((held) => {
      this.#faults.push({ match, apply: (link) => link.requests.waitFor(new Promise<void>((send) => held(send))) });
    });
  }

  /** Answers an HTTP request with S3's 503 SlowDown. The server never sees it. */
  answer503(match: Match = httpRequest): Promise<void> {
    const head = `HTTP/1.1 503 Slow Down\r\nConnection: close\r\nContent-Length: ${slowDown.length}\r\n\r\n`;
    return new Promise((resolve) => {
      const apply = (link: Link): void => {
        link.answered = true;
        link.client.end(head + slowDown);
        resolve();
      };
      this.#faults.push({ match, apply });
    });
  }

  /** Disarms the faults that have not hit yet, and ends any delay. */
  heal(): void {
    this.#faults = [];
    this.delay(0);
  }

  close(): Promise<void> {
    return this.down();
  }

  #limitReply(bytes: number, match: Match, then: (link: Link) => void): Promise<void> {
    return new Promise((resolve) => {
      const apply = (link: Link): void => {
        link.limit = { bytes, reached: () => resolve(then(link)) };
      };
      this.#faults.push({ match, apply });
    });
  }

  #accept(client: Socket): void {
    const server = connect({ ...addressOf(this.route?.() ?? this.#targetUrl), noDelay: true });
    const link = new Link(client, server);
    this.#links.add(link);
    client.on('data', (chunk: Buffer) => this.#request(link, chunk));
    server.on('data', (chunk: Buffer) => this.#reply(link, chunk));
    client.on('close', () => link.requests.pass(0, () => server.end()));
    server.on('close', () => link.limit || link.replies.pass(0, () => client.end()));
    for (const socket of [client, server]) {
      socket.on('error', () => {});
      socket.on('close', () => client.destroyed && server.destroyed && this.#links.delete(link));
    }
  }

  #request(link: Link, chunk: Buffer): void {
    this.bytes.toServer += chunk.length;
    this.onRequest?.(chunk);
    const index = this.#faults.findIndex(({ match }) => matches(match, chunk));
    if (index >= 0) this.#faults.splice(index, 1)[0].apply(link);
    if (!link.answered)
      link.requests.pass(this.#delayMs.toServer, () => link.server.write(chunk), chunk.length / this.bytesPerMs);
  }

  #reply(link: Link, chunk: Buffer): void {
    const { limit } = link;
    if (limit && limit.bytes < 0) return;
    const passed = limit ? chunk.subarray(0, limit.bytes) : chunk;
    this.bytes.toClient += passed.length;
    if (passed.length > 0)
      link.replies.pass(this.#delayMs.toClient, () => link.client.write(passed), passed.length / this.bytesPerMs);
    if (!limit) return;
    limit.bytes -= chunk.length;
    if (limit.bytes < 0) limit.reached();
  }
}

/** Starts a proxy in front of a `postgres://` or `http://` URL. */
export async function startProxy(targetUrl: string): Promise<FaultProxy> {
  const proxy = new FaultProxy(targetUrl, await freePort());
  await proxy.up();
  return proxy;
}
