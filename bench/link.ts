import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export interface LinkSpeed {
  /** Added to every round trip. */
  readonly delayMs: number;
  /** For the replies on each connection. */
  readonly bytesPerMs: number;
}

export interface Link {
  /** The target's URL, with the link's address. */
  readonly url: string;
  /** What the server has sent so far. */
  readonly replyBytes: number;
  close(): void;
}

/** A TCP proxy on loopback that stands for the network to a server. */
export async function startLink(target: string, speed: LinkSpeed): Promise<Link> {
  const url = new URL(target);
  const address = { host: url.hostname, port: Number(url.port), noDelay: true };
  const listener = createServer({ noDelay: true }, (client) => {
    const server = connect(address);
    client.pipe(server).on('data', (chunk: Buffer) => {
      link.replyBytes += chunk.length;
    });
    relay(server, client, speed);
    client.on('error', () => server.destroy());
    server.on('error', () => client.destroy());
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  url.host = `127.0.0.1:${(listener.address() as AddressInfo).port}`;
  const link = { url: url.href.replace(/\/$/, ''), replyBytes: 0, close: (): void => void listener.close() };
  return link;
}

function relay(from: Socket, to: Socket, { delayMs, bytesPerMs }: LinkSpeed): void {
  /** A null chunk is the end of the stream. */
  const queue: { dueMs: number; chunk: Buffer | null }[] = [];
  let lastDueMs = 0;
  function deliver(): void {
    while (queue.length > 0 && queue[0].dueMs <= performance.now()) {
      const chunk = queue.shift()?.chunk;
      if (chunk) to.write(chunk);
      else to.end();
    }
    if (queue.length > 0) setTimeout(deliver, queue[0].dueMs - performance.now());
  }
  function send(chunk: Buffer | null): void {
    lastDueMs = Math.max(lastDueMs, performance.now() + delayMs) + (chunk?.length ?? 0) / bytesPerMs;
    if (queue.push({ dueMs: lastDueMs, chunk }) === 1) deliver();
  }
  from.on('data', send).on('end', () => send(null));
}
