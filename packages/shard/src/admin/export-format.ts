import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { MAX_NAME_BYTES, MiB } from '@varve/base';
import { codecs } from '../codecs/codecs.ts';
import { checkFormat } from '../part/part-index.ts';
import { latestTime } from '../state/since.ts';
import type { Retain, Schema, ShardState } from '../state/state.ts';
import { badLine, type JsonLine } from './json-lines.ts';

const FORMAT = 'varve-export';
const VERSION = 1;
// Longer text is written as base64, which bounds a line's length. Escapes could triple the text.
const MAX_TEXT_BYTES = MiB;

/** The first line of an export. docs/cli.md describes the format. */
export interface ExportHeader extends Schema {
  readonly format: typeof FORMAT;
  readonly version: number;
  readonly name: string;
  readonly retain: Retain;
  /** The time of the snapshot; null if nothing was ever appended. */
  readonly asOf: number | null;
  readonly closed: boolean;
  readonly exportedAtMs: number;
  readonly meta: Readonly<Record<string, string>>;
}

/** One line between the header and the trailer. The update's time is the header's `asOf`. */
export interface ExportedUpdate {
  readonly key: Buffer;
  readonly value: Buffer;
  readonly diff: number;
}

/** The last line of an export. */
export interface ExportTrailer {
  readonly updates: number;
  readonly sha256: string;
}

/** A checksum of the parsed lines and not of the file's bytes, so a file saved in another encoding still passes. */
export class ExportDigest {
  readonly #hash = createHash('sha256');
  #updates = 0;

  constructor(header: ExportHeader) {
    this.#hash.update(codecs.json.encode(header)).update('\n');
  }

  add({ key, value, diff }: ExportedUpdate): void {
    this.#hash.update(`${key.length} ${value.length} ${diff}\n`).update(key).update(value);
    this.#updates++;
  }

  finish(): ExportTrailer {
    return { updates: this.#updates, sha256: this.#hash.digest('hex') };
  }
}

export function headerOf(state: ShardState, asOf: number, nowMs: number): ExportHeader {
  const { name, kind, keyCodec, valueCodec, retain, upper, meta } = state;
  return {
    format: FORMAT,
    version: VERSION,
    name,
    kind,
    keyCodec,
    valueCodec,
    retain,
    asOf: upper === 0 ? null : asOf,
    closed: upper === Infinity && asOf === latestTime(state),
    exportedAtMs: nowMs,
    meta: Object.fromEntries(meta),
  };
}

/** One line of JSON in printable ASCII, which no code page changes and no terminal acts on. */
export function encodeLine(fields: object): string {
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify(fields).replace(/[\u007f-\uffff]/g, escaped)}\n`;
}

export function encodeUpdate({ key, value, diff }: ExportedUpdate): string {
  return encodeLine({ ...bytesField('key', key), ...bytesField('value', value), diff });
}

function bytesField(name: string, bytes: Buffer): Record<string, string> {
  const text = bytes.length <= MAX_TEXT_BYTES && isUtf8(bytes) ? bytes.toString() : undefined;
  const isReadable = text !== undefined && !/[^\P{Cc}\t\n\r]/u.test(text);
  return isReadable ? { [name]: text } : { [`${name}Base64`]: bytes.toString('base64') };
}

export function isExportHeader({ fields }: JsonLine): boolean {
  return fields.format === FORMAT;
}

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isText = (value: unknown): value is string => typeof value === 'string' && value.isWellFormed();
const isName = (value: unknown): boolean => isText(value) && value !== '' && value.length <= MAX_NAME_BYTES;

const HEADER_FIELDS: Record<keyof ExportHeader, (value: unknown) => boolean> = {
  format: (value): boolean => value === FORMAT,
  version: (value): boolean => value === VERSION,
  name: isName,
  kind: (value): boolean => value === 'shard' || value === 'cache' || value === 'catalog',
  keyCodec: isName,
  valueCodec: isName,
  retain: (value): boolean => value === 'holds' || isCount(value),
  asOf: (value): boolean => value === null || isCount(value),
  closed: (value): boolean => typeof value === 'boolean',
  exportedAtMs: isCount,
  meta: (value): boolean =>
    typeof value === 'object' && value !== null && Object.values(value).every((each) => typeof each === 'string'),
};

export function parseHeader({ number, fields }: JsonLine): ExportHeader {
  if (typeof fields.version === 'number') checkFormat(() => 'The export', fields.version, VERSION);
  const wrong = Object.entries(HEADER_FIELDS).find(([name, isValid]) => !isValid(fields[name]));
  if (wrong) throw damagedLine(number, `the header's ${wrong[0]} is missing or invalid`);
  if (Object.keys(fields).length > Object.keys(HEADER_FIELDS).length) {
    throw damagedLine(number, 'the header has a field that this version does not');
  }
  return fields as unknown as ExportHeader;
}

export function isTrailer({ fields }: JsonLine): boolean {
  return 'sha256' in fields;
}

export function parseUpdate(line: JsonLine): ExportedUpdate {
  const { diff } = line.fields;
  const [key, value] = [parseBytes(line, 'key'), parseBytes(line, 'value')];
  if (key && value && Number.isSafeInteger(diff) && diff !== 0 && Object.keys(line.fields).length === 3) {
    return { key, value, diff: diff as number };
  }
  throw damagedLine(line.number, 'it is not a key, a value and a diff');
}

function parseBytes({ fields }: JsonLine, name: string): Buffer | undefined {
  const [text, base64] = [fields[name], fields[`${name}Base64`]];
  if (isText(text)) return Buffer.from(text);
  const bytes = typeof base64 === 'string' ? Buffer.from(base64, 'base64') : undefined;
  // Node's decoder skips characters that are not base64, so the bytes are encoded again and compared.
  return bytes?.toString('base64') === base64 ? bytes : undefined;
}

export function damagedLine(number: number, problem: string): Error {
  return badLine(number, `of the export is damaged: ${problem}. Export again, or get a sound copy`);
}
