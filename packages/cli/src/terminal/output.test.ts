import { VarveError } from '@varve/base';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Output } from './output.ts';

/** Collects what is written to stderr, which is a terminal of `columns` if those are given. */
function stderr(columns?: number) {
  const written: string[] = [];
  const before = { isTTY: process.stderr.isTTY, columns: process.stderr.columns };
  Object.assign(process.stderr, { isTTY: columns !== undefined, columns });
  const write = vi.spyOn(process.stderr, 'write').mockImplementation((text) => written.push(String(text)) > 0);
  vi.stubEnv('TERM', 'xterm');
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => {
    write.mockRestore();
    Object.assign(process.stderr, before);
    vi.unstubAllEnvs();
    vi.useRealTimers();
  });
  return written;
}

const error = new VarveError(
  'NotFound',
  'Cache "漢字漢字漢字" has no key "a  b". Run `cache-admin keys plans` to list them.',
);

test('on a terminal an error is wrapped at words, and a command stays whole', () => {
  const written = stderr(32);
  new Output(() => false).error(error);
  expect(written.join('').split('\n')).toEqual([
    'cache-admin: Cache',
    '"漢字漢字漢字" has no key "a',
    'b". Run',
    '`cache-admin keys plans` to',
    'list them.',
    '',
  ]);
});

test.each([
  ['in a log', undefined, false],
  ['as JSON', 32, true],
])('%s an error is one line', (_, columns, wantsJson) => {
  const written = stderr(columns);
  new Output(() => wantsJson).error(error);
  expect(written.join('')).toMatch(/^[^\n]+a {2}b[^\n]+\n$/);
});

test.each([
  ['a log', undefined, /^Checking: 50% of 1000 B, 500 B\/s, 1 s left\n$/],
  ['a terminal', 80, /Checking █+░+ +50% of 1000 B, 500 B\/s, 1 s left$/],
])('%s shows progress only once the work has taken a second', (_, columns, shown) => {
  const written = stderr(columns);
  const output = new Output(() => false);
  const [fetching, checking] = [output.progress('Fetching'), output.progress('Checking')];
  for (const doneBytes of [0, 1000]) fetching({ doneBytes, totalBytes: 1000 });
  checking({ doneBytes: 0, totalBytes: 1000 });
  vi.advanceTimersByTime(999);
  checking({ doneBytes: 499, totalBytes: 1000 });
  expect(written).toEqual([]);
  vi.advanceTimersByTime(1);
  checking({ doneBytes: 500, totalBytes: 1000 });
  expect(written.join('')).toMatch(shown);
});
