import { hasCode, messageOf } from '@varve/base';
import { type Verification, verifyShard } from '@varve/shard/admin';
import type { Subcommand } from '../invocation/command.ts';
import type { Invocation } from '../invocation/invocation.ts';
import { layoutOf } from '../invocation/layout.ts';
import { commandLine, escapeControls, indent, showBlobs, showBytes, showCount, showText } from '../terminal/text.ts';
import { Exit, type ExitCode } from '../usage/exit.ts';

export const verify: Subcommand = {
  usage: 'verify <name>',
  summary: 'Check the state and every part of a shard',
  details:
    "It checks each part's presence, checksums, order and counts, and that each key of a cache or catalog has " +
    'exactly one value. The exit code is 1 if it finds damage. Leaked blobs are reported, but are no damage.',
  examples: ['verify plans'],

  async run(invocation: Invocation, [name]: string[]): Promise<ExitCode> {
    const report = await check(invocation, name);
    const { parts, updates, bytes, problems, problemCount, leaked } = report;
    const { green, red } = invocation.output.style;
    const ok = problemCount === 0;
    const lines = [
      ok ? green(`${showText(name)} is sound.`) : red(`${showText(name)} has ${showCount(problemCount, 'problem')}:`),
      ...indent(problems.map(escapeControls)),
      ...(problemCount > problems.length ? [`  and ${problemCount - problems.length} more`] : []),
      `Checked ${showCount(parts, 'part')} with ${showCount(updates, 'update')} (${showBytes(bytes)}).`,
    ];
    if (leaked.blobs > 0) lines.push(`Found ${showBlobs(leaked)} leaked. To collect: ${commandLine('gc', [name])}`);
    await invocation.output.result({ name, ok, ...report }, lines);
    return ok ? Exit.done : Exit.failed;
  },
};

/** A state that does not load is reported as damage, and not as a failure of the command. */
async function check(invocation: Invocation, name: string): Promise<Verification> {
  const { output, signal } = invocation;
  try {
    const shard = await invocation.open(name, 'read');
    const progress = { onFetch: output.progress('Fetching'), onProgress: output.progress('Checking') };
    return await verifyShard(shard, { nameKey: layoutOf(shard).nameKey, signal, ...progress });
  } catch (error) {
    if (!hasCode(error, 'Corrupt')) throw error;
    return {
      parts: 0,
      updates: 0,
      bytes: 0,
      problemCount: 1,
      problems: [messageOf(error)],
      leaked: { blobs: 0, bytes: 0 },
    };
  }
}
