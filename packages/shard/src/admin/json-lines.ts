import { MiB, messageOf, VarveError } from '@varve/base';

/** The longest line, in code units. The largest key and value fit in it as base64. */
const MAX_LINE_LENGTH = 96 * MiB;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

export interface JsonLine {
  /** The line's number, from 1, with blank lines counted. */
  readonly number: number;
  readonly fields: Readonly<Record<string, unknown>>;
}

interface Encoding {
  readonly name: string;
  readonly newline: Buffer;
}

export function badLine(number: number, problem: string): VarveError {
  return new VarveError('Corrupt', `Line ${number} ${problem.replace(/\.$/, '')}. Nothing was imported.`);
}

/** As `JSON.parse`, but throws a `RangeError` for a number that `JSON.parse` would silently change. */
export function parseExactJson(text: string): unknown {
  const value = JSON.parse(text);
  if (!/[:,[\s-]\d{16}|^\d{16}|\d[eE]\+?\d{3}/.test(text)) return value;
  for (const [token] of text.matchAll(STRING_OR_NUMBER)) {
    if (token.startsWith('"')) continue;
    const number = Number(token);
    const isExact = (): boolean =>
      !/^-?\d+$/.test(token) || String(number) === token || BigInt(number) === BigInt(token);
    if (Number.isFinite(number) && isExact()) continue;
    throw new RangeError(`the number ${token.slice(0, 40)} does not fit in a double; write it as a string`);
  }
  return value;
}

/** Reads one JSON object a line from UTF-8 or UTF-16. Any line end, a BOM and blank lines are accepted. */
export async function* readJsonLines(input: AsyncIterable<Buffer>): AsyncGenerator<JsonLine> {
  let number = 0;
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const { bytes, encoding } of splitLines(input, () => number + 1)) {
    decoder ??= new TextDecoder(encoding.name, { fatal: true });
    let text: string;
    try {
      text = decoder.decode(bytes);
    } catch {
      throw badLine(number + 1, `is not valid ${encoding.name}. Save the file as UTF-8, or get a sound copy`);
    }
    for (const line of text.trimEnd().split('\r')) {
      number++;
      const json = line.trim();
      if (json !== '') yield { number, fields: parseObject(json, number) };
    }
  }
}

function parseObject(json: string, number: number): JsonLine['fields'] {
  if (json.startsWith('[')) throw badLine(number, "begins an array, not an object. Make it lines with jq -c '.[]'");
  if (!json.startsWith('{')) throw badLine(number, 'is not a JSON object. Remove it, if it is a comment or a title');
  try {
    return parseExactJson(json) as JsonLine['fields'];
  } catch (error) {
    if (error instanceof RangeError) throw badLine(number, `cannot be read: ${messageOf(error)}`);
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    const where = position === undefined ? '' : ` at column ${Number(position) + 1}`;
    const remedy = json.endsWith('}') ? 'Correct it' : 'It must be one whole object; the file may be truncated';
    throw badLine(number, `is not valid JSON${where}. ${remedy}`);
  }
}

/** JSON and white space are ASCII, so UTF-16 without a BOM shows by a zero in the first two bytes. */
function encodingOf([first, second]: Buffer): Encoding {
  if (first === 0x1f && second === 0x8b) throw badLine(1, 'begins a gzip file. Pipe the file through gunzip');
  if ((first === 0xff && second === 0xfe) || second === 0) return { name: 'UTF-16LE', newline: Buffer.of(10, 0) };
  if ((first === 0xfe && second === 0xff) || first === 0) return { name: 'UTF-16BE', newline: Buffer.of(0, 10) };
  return { name: 'UTF-8', newline: Buffer.of(10) };
}

/** Splits before decoding, so that bytes that are not text can be blamed on their line. */
async function* splitLines(
  input: AsyncIterable<Buffer>,
  lineNumber: () => number,
): AsyncGenerator<{ bytes: Buffer; encoding: Encoding }> {
  let encoding: Encoding | undefined;
  let pieces: Buffer[] = [];
  let length = 0;
  // Bytes left from the last chunk: half a code unit, or a first byte that does not yet tell the encoding.
  let carry: Buffer = Buffer.alloc(0);
  for await (const received of input) {
    const all = carry.length > 0 ? Buffer.concat([carry, received]) : received;
    carry = all;
    if (!encoding && all.length < 2) continue;
    encoding ??= encodingOf(all);
    const { newline } = encoding;
    const chunk = all.subarray(0, all.length - (all.length % newline.length));
    carry = all.subarray(chunk.length);
    for (let start = 0; start < chunk.length; ) {
      let end = chunk.indexOf(newline, start);
      while (end > 0 && end % newline.length !== 0) end = chunk.indexOf(newline, end + 1);
      const piece = chunk.subarray(start, end < 0 ? undefined : end);
      pieces.push(piece);
      length += piece.length / newline.length;
      if (length > MAX_LINE_LENGTH) throw badLine(lineNumber(), 'is longer than 96 MiB. Put each object on a line');
      if (end < 0) break;
      yield { bytes: pieces.length === 1 ? piece : Buffer.concat(pieces), encoding };
      pieces = [];
      length = 0;
      start = end + newline.length;
    }
  }
  yield { bytes: Buffer.concat([...pieces, carry]), encoding: encoding ?? encodingOf(carry) };
}
