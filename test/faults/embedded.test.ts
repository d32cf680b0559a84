import { execFile, spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { audit, blobFiles } from './audit.ts';
import { Fleet, ROLES, temporaryFolder } from './fleet.ts';
import { readHistory, verdictOn } from './history.ts';
import { setUp } from './workload.ts';

test('the embedded store loses nothing when its processes are killed at random moments', async () => {
  const dir = temporaryFolder();
  await setUp({ dir });
  const fleet = new Fleet(ROLES, { location: { dir } });
  await fleet.progress();

  for (let wave = 0; wave < 2; wave++) await Promise.all(ROLES.map((role) => fleet.kill(role)));

  await fleet.progress();
  const codes = ['Unavailable', 'LeaseExpired'];
  await audit({ dir }, await fleet.stop(), { listBlobs: () => blobFiles(dir), codes });
});

const MOUNT = 'mount -t tmpfs -o size=4m tmpfs "$DISK"';
/** The options with which this user can mount a file system that no other process sees. */
const namespace = ['-rm', '-m'].find(
  (options) =>
    spawnSync('unshare', [options, 'sh', '-c', MOUNT], { env: { ...process.env, DISK: tmpdir() } }).status === 0,
);

/** Each runs a command on a disk that fills up, and leaves a copy of the store in $KEPT. */
const RUN = '"$@" && cp -R "$DISK/store" "$KEPT"';
const tmpfs = {
  disk: 'a small tmpfs',
  command: ['unshare', `${namespace}`, 'sh', '-c', `${MOUNT} && ${RUN}`],
  canFreeSpace: true,
  codes: ['StorageFull'],
};
// SQLite takes a write beyond the limit for an I/O error.
const fileSizeLimit = {
  disk: 'a limit on file size',
  command: ['sh', '-c', `ulimit -f 1024 && ${RUN}`],
  canFreeSpace: false,
  codes: ['OutcomeUnknown', 'StorageFull'],
};

test.each(namespace ? [tmpfs, fileSizeLimit] : [fileSizeLimit])(
  'the embedded store loses nothing when it runs out of space: $disk',
  async ({ command: [program, ...options], canFreeSpace, codes }) => {
    const [disk, folder, kept] = [temporaryFolder(), temporaryFolder(), join(temporaryFolder(), 'store')];
    const input = { dir: join(disk, 'store'), folder, ballast: canFreeSpace && join(disk, 'ballast') };
    const worker = fileURLToPath(new URL('./full-disk-worker.ts', import.meta.url));
    const node = [process.execPath, '--import', 'tsx', worker, JSON.stringify(input)];
    const env = { ...process.env, DISK: disk, KEPT: kept };

    await promisify(execFile)(program, [...options, 'sh', ...node], { env });

    const history = readHistory(folder);
    for (const kind of ['inline', 'blob', 'builder', 'set', 'update']) {
      const calls = history.filter((call) => call.kind === kind);
      expect(calls.map(verdictOn), kind).toContain('acknowledged');
      expect(
        calls.map((call) => call.outcome).filter((outcome) => codes.includes(`${outcome}`)),
        kind,
      ).not.toEqual([]);
    }
    const listBlobs = () => blobFiles(kept);
    await audit({ dir: kept }, history, { listBlobs, codes: [...codes, 'Unavailable', 'LeaseExpired'] });
  },
);
