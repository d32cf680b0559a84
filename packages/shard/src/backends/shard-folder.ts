import { Backoff, type Call, quote, VarveError } from '@varve/base';
import type { BlobInfo, ByteRange } from '../blob/blob-store.ts';
import { joined, lengthOf, type Pieces } from '../blob/pieces.ts';
import { damagedPart, type Part, PartMissing } from '../part/part.ts';
import type { PartSource } from '../part/run-reader.ts';
import type { Backends } from './backends.ts';

const MARKER = 'shard.json';

export function blobName(lease: string, count: number): string {
  return `${lease}-${count}.part`;
}

/** The lease that a blob is named for. Undefined for the marker, and for whatever Varve did not write. */
export function leaseOf(blob: string): string | undefined {
  return /^([0-9a-f]{24})-\d+\.part/.exec(blob)?.[1];
}

function shardNamedIn(marker: Pieces): unknown {
  try {
    return JSON.parse(joined(marker).toString()).shard;
  } catch {
    return undefined;
  }
}

/**
 * The blobs of one incarnation of a shard, with retries. Nothing outside the incarnation's folder is ever listed or
 * deleted, so the right bucket with the wrong database loses nothing.
 */
export class ShardFolder implements PartSource {
  readonly shard: string;
  /** Reads the shard's log, and throws if the shard has been dropped. A drop deletes the marker too. */
  assertNotDropped: (signal?: AbortSignal) => Promise<void> = async (): Promise<void> => {};
  readonly #backends: Backends;
  readonly #prefix: string;
  #verified = false;

  constructor(backends: Backends, shard: string, incarnation: string) {
    this.shard = shard;
    this.#backends = backends;
    this.#prefix = `${incarnation}/`;
  }

  /** Whether `verify` would return without a request. */
  get isVerified(): boolean {
    return this.#verified;
  }

  /** Writes the marker. It is written before the shard is created, so only the shard's own blob store has a marker. */
  async mark(signal?: AbortSignal): Promise<void> {
    await this.put(MARKER, Buffer.from(`${JSON.stringify({ shard: this.shard })}\n`), { signal });
    this.#verified = true;
  }

  /** Throws unless this is the blob store that the shard was created with. */
  async verify(
    signal?: AbortSignal,
    { deadlineMs, moreAdvice = '' }: { deadlineMs?: number; moreAdvice?: string } = {},
  ): Promise<void> {
    if (this.#verified) return;
    const marker = await this.#get(MARKER, undefined, { signal, deadlineMs });
    this.#verified = marker !== undefined && shardNamedIn(marker) === this.shard;
    if (this.#verified) return;
    const name = this.#prefix + MARKER;
    if (!marker) await this.#ruleOutDrop(signal);
    const [fault, remedy] = marker
      ? [`answers for ${name} with something other than the shard's marker`, 'Check the endpoint, and use']
      : [`has no ${name}`, 'Use'];
    throw new VarveError(
      'StoreMismatch',
      `Shard ${quote(this.shard)} was not created with the blob store ${quote(this.#backends.blobs.location)}, which ` +
        `${fault}. ${remedy} the bucket and prefix that belong to this database, or 'postgres' if its parts are there.${moreAdvice}`,
    );
  }

  async fetch(part: Part, range?: ByteRange, signal?: AbortSignal): Promise<Pieces> {
    const bytes = await this.#get(`${part.blob}`, range, { signal });
    if (!bytes) throw new PartMissing(this.shard, part);
    if (lengthOf(bytes) === (range?.length ?? part.bytes)) return bytes;
    // A server that gives the same answer to every request is not damage, so the marker is checked again first.
    this.#verified = false;
    await this.verify(signal);
    throw damagedPart(this.shard, part, 'its length is wrong');
  }

  async put(name: string, bytes: Buffer, call: Call = {}): Promise<void> {
    await this.#request('put', () => this.#backends.blobs.put(this.#prefix + name, bytes, call.signal), call);
    this.#backends.telemetry.blobBytes.add(bytes.length, { operation: 'put' });
  }

  async list(prefix = '', signal?: AbortSignal): Promise<BlobInfo[]> {
    const blobs = await this.#request('list', () => this.#backends.blobs.list(this.#prefix + prefix, signal), {
      signal,
    });
    return blobs.map(({ name, bytes }) => ({ name: name.slice(this.#prefix.length), bytes }));
  }

  async delete(names: readonly string[], signal?: AbortSignal): Promise<void> {
    const full = names.map((name) => this.#prefix + name);
    if (full.length > 0) await this.#request('delete', () => this.#backends.blobs.delete(full, signal), { signal });
  }

  /** Deletes every blob whose name begins with `prefix`, linked or not, and returns the blobs that were there. */
  async erase({ prefix = '', signal }: { prefix?: string; signal?: AbortSignal } = {}): Promise<BlobInfo[]> {
    const blobs = await this.list(prefix, signal);
    const names = blobs.map(({ name }) => name);
    await this.delete(names, signal);
    return blobs;
  }

  /** Throws if the shard has been dropped. On a standby it waits to see a drop, and else throws `Unavailable`. */
  async #ruleOutDrop(signal: AbortSignal | undefined): Promise<void> {
    const { host, patienceMs, consensus, blobs } = this.#backends;
    for (const patience = new Backoff(host, patienceMs); patience.mayRetry(); await patience.pause(signal)) {
      await this.assertNotDropped(signal);
      if (!consensus.mayLag?.(this.shard)) return;
    }
    throw new VarveError(
      'Unavailable',
      `The standby lists shard ${quote(this.shard)}, but ${quote(blobs.location)} has no ${this.#prefix}${MARKER}. ` +
        'If the shard was just dropped, let the standby catch up. Otherwise use the blob store of this database.',
    );
  }

  async #get(name: string, range: ByteRange | undefined, call: Call): Promise<Pieces | undefined> {
    const bytes = await this.#request(
      'get',
      () => this.#backends.blobs.get(this.#prefix + name, range, call.signal),
      call,
    );
    this.#backends.telemetry.blobBytes.add(lengthOf(bytes ?? []), { operation: 'get' });
    return bytes;
  }

  #request<T>(operation: string, send: () => Promise<T>, { signal, deadlineMs }: Call): Promise<T> {
    const attempt = (): Promise<T> => {
      this.#backends.telemetry.blobRequests.add(1, { operation });
      return this.#backends.limitBlobRequests(send);
    };
    return this.#backends.retry('blob', attempt, signal, deadlineMs);
  }
}
