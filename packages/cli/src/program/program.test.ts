import { expect, test, vi } from 'vitest';
import { run } from './program.ts';

/** Runs a command that reaches no store in this process. */
async function printed(args: string) {
  const spies = [process.stdout, process.stderr].flatMap((stream) => [
    vi.spyOn(stream, 'write').mockReturnValue(true),
    vi.spyOn(stream, 'on').mockReturnThis(),
  ]);
  try {
    const code = await run(args.split(' '));
    const [stdout, , stderr] = spies.map((spy) => spy.mock.calls.map(([text]) => text).join(''));
    return { code, stdout, stderr };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

test('each command has help with an example and --json', async () => {
  const { stdout } = await printed('--help');
  const commands = [...stdout.split('Commands:')[1].matchAll(/^ {2}(?!help)([a-z]+) {2}/gm)].map(([, name]) => name);
  expect(commands.join(' ')).toBe(
    'list inspect compact gc verify retire get keys trace watch edit delete invalidate release export import drop',
  );
  for (const name of commands) {
    const help = new RegExp(`--json.*Examples?:\n  cache-admin ${name}`, 's');
    expect(await printed(`${name} --help`)).toMatchObject({ code: 0, stdout: expect.stringMatching(help) });
  }
});

test.each([
  'list --json --bogus',
  'list --timeout x --json',
  'lsit --json',
  '--json',
  '--json help lsit',
  'list postgres://u:secret@h/d --json',
])('the wrong usage `%s` is one line of JSON, without a password', async (args) => {
  const { code, stdout, stderr } = await printed(args);
  expect([code, stdout, JSON.parse(stderr).error.code]).toEqual([2, '', 'InvalidArgument']);
  expect(stderr).not.toContain('secret');
});
