#!/usr/bin/env node
import { messageOf } from '@varve/consensus';
import { connectWith, type ShardSize } from '@varve/shard';
import { Command, Option } from 'commander';

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

function describeSize({ batches, parts, updates, bytes }: ShardSize): string {
  return `${batches} batches, ${parts} parts, ${updates} updates, ${bytes} bytes`;
}

const program = new Command('cache-admin').exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2));
program
  .command('compact <name>')
  .description('Merge a shard into one run, and delete what that frees')
  .addOption(new Option('--consensus <url>').env('VARVE_CONSENSUS'))
  .addOption(new Option('--blob <url>').env('VARVE_BLOB'))
  .addOption(new Option('--schema <name>').env('VARVE_SCHEMA'))
  .addOption(new Option('--dir <path>').env('VARVE_DIR'))
  .option('--dry-run')
  .option('--json')
  .action(async (name, { consensus, blob, schema, dir, dryRun, json }) => {
    const location = dir ? { dir } : { consensus, blob, schema };
    const store = await connectWith({ ...location, maintenance: false }, { access: dryRun ? 'read' : 'write' });
    try {
      const report = await (await store.openCore(name)).compact({ dryRun });
      const text = `before: ${describeSize(report.before)}\nafter: ${describeSize(report.after)}`;
      console.log(json ? JSON.stringify({ name, ...report }) : text);
      if (report.blockedBy.length > 0) process.exitCode = 3;
    } finally {
      await store.close();
    }
  });

await program.parseAsync().catch((error) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
