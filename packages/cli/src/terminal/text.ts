import stringWidth from 'string-width';

/** Characters that a terminal would act on, or that reorder or break the line around them. */
const CONTROLS = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu;
const MOST_IDS_SHOWN = 20;
const BYTE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
const TIME_UNITS = [
  ['d', 86_400],
  ['h', 3600],
  ['min', 60],
] as const;

/** Replaces control characters with JSON's escapes, so that JSON text stays valid JSON. */
export function escapeControls(text: string): string {
  return text.replace(CONTROLS, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** A name or key as it is, or as a JSON string if it could otherwise mislead. */
export function showText(text: string): string {
  const isPlain = text !== '' && text === text.trim() && !text.startsWith('"') && escapeControls(text) === text;
  return isPlain ? text : escapeControls(JSON.stringify(text));
}

/** Hides passwords in a message. A message may repeat an argument, which may be a URL given in the wrong place. */
export function withoutSecrets(text: string): string {
  return text.replace(/(:\/\/[^\s:/@]*:)(?!password@host:)\S*@/g, '$1***@').replace(/(password=)[^\s&'"]+/gi, '$1***');
}

/** A command that can be pasted into a POSIX shell. */
export function commandLine(command: string, names: readonly string[], ...flags: string[]): string {
  const words = names.some((name) => name.startsWith('-')) ? [...flags, '--', ...names] : [...names, ...flags];
  return ['cache-admin', command, ...words.map(shellWord)].join(' ');
}

function shellWord(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  if (escapeControls(word) === word) return `'${word.replaceAll("'", "'\\''")}'`;
  return `$'${escapeControls(word.replace(/['\\]/g, '\\$&'))}'`;
}

export function showNumber(number: number): string {
  return number.toLocaleString('en-US');
}

export function showCount(count: number, one: string, many = `${one}s`): string {
  return `${showNumber(count)} ${count === 1 ? one : many}`;
}

/** The first few ids, quoted, and how many more there are. */
export function showIds(ids: readonly string[]): string {
  const shown = ids.slice(0, MOST_IDS_SHOWN).map((id) => escapeControls(JSON.stringify(id)));
  return shown.join(', ') + (ids.length > shown.length ? ` and ${showNumber(ids.length - shown.length)} more` : '');
}

export function showBytes(bytes: number): string {
  const power = Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${(bytes / 1024 ** power).toFixed(power === 0 ? 0 : 1)} ${BYTE_UNITS[power]}`;
}

export function showBlobs({ blobs, bytes }: { blobs: number; bytes: number }): string {
  return `${showCount(blobs, 'blob')} (${showBytes(bytes)})`;
}

export function showDuration(ms: number): string {
  const seconds = Math.max(0, Math.round(ms / 1000));
  const [unit, size] = TIME_UNITS.find(([, length]) => seconds >= 2 * length) ?? ['s', 1];
  return `${Math.floor(seconds / size)} ${unit}`;
}

export function showFrontier(frontier: number): string {
  return frontier === Infinity ? 'closed' : String(frontier);
}

/** Breaks a line at spaces. A command in backticks stays in one piece if it fits on a line, so that it can be copied. */
export function wrap(text: string, width: number): string[] {
  const pieces = text.match(/ *(?:`[^`]*`|[^ ])+/g) ?? [];
  const words = pieces.flatMap((piece) => (stringWidth(piece.trimStart()) > width && piece.match(/ *[^ ]+/g)) || piece);
  const lines = [''];
  for (const word of words) {
    const line = lines[lines.length - 1];
    if (line !== '' && stringWidth(line + word) > width) lines.push(word.trimStart());
    else lines[lines.length - 1] += word;
  }
  return lines;
}

/** A line for stderr. It is wrapped for a terminal, and stays one line in a log. */
export function forStderr(line: string): string {
  // The last column stays free, for the space after a prompt.
  return process.stderr.isTTY ? wrap(line, (process.stderr.columns || 80) - 1).join('\n') : line;
}

/** `alignments` has an `l` or an `r` for each column. */
export function table(alignments: string, rows: readonly (readonly string[])[]): string[] {
  const widths = [...alignments].map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, stringWidth(row[column] ?? '')), 0),
  );
  const pad = (cell: string, column: number): string => {
    const padding = ' '.repeat(widths[column] - stringWidth(cell));
    return alignments[column] === 'r' ? padding + cell : cell + padding;
  };
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
