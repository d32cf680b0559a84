import { messageOf, quote, VarveError } from '@varve/base';
import { ByteReader, ByteWriter } from './bytes.ts';
import { crc32 } from './crc32.ts';
import type { KeyBounds } from './key-range.ts';
import { damagedPart, type Part } from './part.ts';
import type { Section } from './section.ts';

const MAGIC = Buffer.from('VRVP');
const FORMAT = 1;

/** A block is its key section followed by its value section. */
export interface BlockInfo extends KeyBounds {
  readonly updates: number;
  readonly keys: Section;
  readonly values: Section;
}

export interface PlacedBlock extends BlockInfo {
  readonly offset: number;
}

export interface PartIndex {
  /** The least time in the part's bytes. `Part.minTs` differs from it if the part has been moved to another time. */
  readonly minTs: number;
  readonly blocks: readonly PlacedBlock[];
}

/** docs/formats.md draws the layout of the index. */
export function encodeIndex(minTs: number, blocks: readonly BlockInfo[]): Buffer {
  const writer = new ByteWriter();
  writer.bytes(MAGIC);
  writer.varint(FORMAT);
  writer.varint(minTs);
  writer.varint(blocks.length);
  for (const block of blocks) {
    writer.varint(block.updates);
    for (const section of [block.keys, block.values]) {
      writer.varint(section.bytes);
      writer.varint(section.rawBytes);
      writer.uint32(section.checksum);
    }
    for (const bound of [block.minKey, block.maxKey]) {
      writer.varint(bound.length / 2);
      writer.bytes(Buffer.from(bound, 'hex'));
    }
  }
  writer.uint32(writer.length + 4);
  return writer.view();
}

export function decodeIndex(shard: string, part: Part, bytes: Buffer): PartIndex {
  if (bytes.length !== part.indexBytes) throw damagedPart(shard, part, 'its length is wrong');
  if (crc32(bytes) !== part.checksum) throw damagedPart(shard, part, 'its index fails its checksum');
  try {
    const reader = new ByteReader(bytes);
    if (reader.uint32() !== MAGIC.readUInt32LE()) throw new RangeError('it is not a part');
    checkFormat(() => `A part of shard ${quote(shard)}`, reader.varint(), FORMAT);
    const minTs = reader.varint();
    return { minTs, blocks: readBlocks(reader, part) };
  } catch (error) {
    throw error instanceof VarveError ? error : damagedPart(shard, part, messageOf(error), error);
  }
}

/** Refuses a newer format. Older code would otherwise rewrite the data without the fields that it does not know. */
export function checkFormat(what: () => string, found: number, known: number): void {
  if (found <= known) return;
  throw new VarveError(
    'FormatTooNew',
    `${what()} has format ${found}, and this release reads up to ${known}. Upgrade varve.`,
  );
}

function readBlocks(reader: ByteReader, part: Part): PlacedBlock[] {
  const section = (): Section => ({ bytes: reader.varint(), rawBytes: reader.varint(), checksum: reader.uint32() });
  const bound = (): string => reader.hex(reader.varint());
  const blocks: PlacedBlock[] = [];
  let offset = 0;
  let updates = 0;
  for (let count = reader.varint(); count > 0; count--) {
    const block = {
      offset,
      updates: reader.varint(),
      keys: section(),
      values: section(),
      minKey: bound(),
      maxKey: bound(),
    };
    blocks.push(block);
    offset += block.keys.bytes + block.values.bytes;
    updates += block.updates;
  }
  if (offset + part.indexBytes !== part.bytes || updates !== part.updates) {
    throw new RangeError('its index disagrees with the state');
  }
  return blocks;
}
