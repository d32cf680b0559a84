import type { Subcommand } from '../invocation/command.ts';
import type { Invocation } from '../invocation/invocation.ts';
import { showBlobs, showCount } from '../terminal/text.ts';
import { Exit, type ExitCode } from '../usage/exit.ts';
import { dryRunOption } from '../usage/options.ts';

export const gc: Subcommand<{ dryRun?: boolean }> = {
  usage: 'gc <name>',
  summary: 'Delete replaced and leaked blobs',
  details: 'It also expires lapsed leases and truncates the log. It deletes nothing that can still be read.',
  options: [dryRunOption],
  examples: ['gc plans --dry-run'],

  async run(invocation: Invocation, [name]: string[], { dryRun = false }): Promise<ExitCode> {
    const shard = await invocation.open(name, dryRun ? 'read' : 'write');
    const report = await shard.gc({ dryRun, signal: invocation.signal });
    const { deleted, leaked, waiting, expiredLeases } = report;
    const lines = [`${dryRun ? 'Would delete' : 'Deleted'} ${showBlobs(deleted)}.`];
    if (leaked.blobs > 0) lines.push(`Found ${showBlobs(leaked)} leaked by unfinished uploads.`);
    if (waiting.blobs > 0) lines.push(`The shard's gcDelayMs keeps ${showBlobs(waiting)} for now.`);
    if (expiredLeases > 0) lines.push(`${dryRun ? 'Would expire' : 'Expired'} ${showCount(expiredLeases, 'lease')}.`);
    await invocation.output.result({ name, dryRun, ...report }, lines);
    return Exit.done;
  },
};
