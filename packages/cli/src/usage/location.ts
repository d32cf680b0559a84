import type { StoreLocation } from '@varve/shard';
import { Option } from 'commander';
import { usageError } from './exit.ts';
import { wholeNumber } from './options.ts';

export interface StoreFlags {
  readonly consensus?: string;
  readonly blob?: string;
  readonly schema?: string;
  readonly dir?: string;
  readonly timeout: number;
}

export const storeOptions = [
  new Option('--consensus <url>', 'postgres:// URL (or VARVE_CONSENSUS)'),
  new Option('--blob <url>', 's3://bucket/prefix, or postgres (or VARVE_BLOB)'),
  new Option('--schema <name>', 'Postgres schema, if not varve (or VARVE_SCHEMA)'),
  new Option('--dir <path>', 'folder of an embedded store (or VARVE_DIR)'),
  new Option('--timeout <seconds>', 'how long a server may stay silent').argParser(wholeNumber(1)).default(5),
];

/** The store that the flags or variables name. A flag for one kind of store overrides the other kind's variables. */
export function locationOf(flags: StoreFlags, env: NodeJS.ProcessEnv): StoreLocation {
  const namesServers = [flags.consensus, flags.blob, flags.schema].some((flag) => flag !== undefined);
  if (flags.dir !== undefined) {
    if (namesServers) throw usageError('Give either --dir, or --consensus and --blob, but not both.');
    return { dir: flags.dir };
  }
  const consensus = flags.consensus ?? (env.VARVE_CONSENSUS || undefined);
  const blob = flags.blob ?? (env.VARVE_BLOB || undefined);
  if (env.VARVE_DIR && !namesServers) {
    if (consensus === undefined && blob === undefined) return { dir: env.VARVE_DIR };
    throw usageError('VARVE_DIR is set as well as VARVE_CONSENSUS or VARVE_BLOB. Unset one, or choose with a flag.');
  }
  if (consensus !== undefined && blob !== undefined) {
    return { consensus, blob, schema: flags.schema ?? (env.VARVE_SCHEMA || undefined) };
  }
  if (consensus !== undefined)
    throw usageError('The bucket is missing. Give --blob, or set VARVE_BLOB: an s3:// URL, or postgres.');
  if (blob !== undefined) throw usageError('The database is missing. Give --consensus, or set VARVE_CONSENSUS.');
  throw usageError(
    'No store is named. Give --consensus and --blob, or --dir; or set VARVE_CONSENSUS and VARVE_BLOB, or VARVE_DIR.',
  );
}
