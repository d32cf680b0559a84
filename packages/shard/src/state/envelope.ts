import { crc32 } from '../part/crc32.ts';
import type { Run } from '../part/part.ts';
import { checkFormat } from '../part/part-index.ts';

const FORMAT = 1;
const HEADER_BYTES = 12;

/**
 * Wraps a JSON document and the inline parts that it mentions. The checksum also covers `context`, which is not stored,
 * so bytes that are read from another place than they were written for fail the checksum.
 */
export function seal(context: string, document: unknown, attachments: readonly Buffer[] = []): Buffer {
  const json = Buffer.from(JSON.stringify(document));
  const sealed = Buffer.concat([Buffer.alloc(HEADER_BYTES), json, ...attachments]);
  sealed.writeUInt32LE(FORMAT, 4);
  sealed.writeUInt32LE(json.length, 8);
  sealed.writeUInt32LE(checksumOf(context, sealed), 0);
  return sealed;
}

/** Throws a `RangeError` on damage. `what` names the bytes in case their format is too new. */
export function unseal(context: string, sealed: Buffer, what: () => string): [unknown, Attachments] {
  if (sealed.length < HEADER_BYTES || sealed.readUInt32LE(0) !== checksumOf(context, sealed)) {
    throw new RangeError('it fails its checksum');
  }
  checkFormat(what, sealed.readUInt32LE(4), FORMAT);
  const jsonEnd = HEADER_BYTES + sealed.readUInt32LE(8);
  return [JSON.parse(sealed.toString('utf8', HEADER_BYTES, jsonEnd)), new Attachments(sealed.subarray(jsonEnd))];
}

function checksumOf(context: string, sealed: Buffer): number {
  return crc32(sealed.subarray(4), crc32(context));
}

/** Moves the bytes of inline parts out of `runs`, which JSON can then carry, and onto `attachments`. */
export function detach(runs: readonly Run[], attachments: Buffer[]): Run[] {
  return runs.map((run) =>
    run.map((part) => {
      if (!part.inline) return part;
      attachments.push(part.inline);
      return { ...part, inline: undefined };
    }),
  );
}

/** Undoes `detach`, if called for the same runs in the same order. */
export class Attachments {
  readonly #bytes: Buffer;
  #offset = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  /** Gives each inline part of `runs` its bytes back, in place. `runs` must have just been parsed. */
  attach(runs: readonly Run[]): readonly Run[] {
    for (const run of runs)
      for (const part of run) if (!part.blob) Object.assign(part, { inline: this.#take(part.bytes) });
    return runs;
  }

  #take(bytes: number): Buffer {
    if (!(bytes <= this.#bytes.length - this.#offset)) throw new RangeError('an inline part is cut short');
    const taken = this.#bytes.subarray(this.#offset, this.#offset + bytes);
    this.#offset += bytes;
    // The bytes are copied, or one long-lived part would keep a whole checkpoint in memory.
    return bytes === this.#bytes.length ? taken : Buffer.concat([taken]);
  }
}
