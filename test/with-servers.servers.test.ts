import { execFile } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT } from './release/manual.ts';

const DENIED = 'Error response from daemon: pull access denied for pgsty/silo';
const QUERY = `new (require('pg').Pool)({ connectionString: process.env.VARVE_TEST_POSTGRES, allowExitOnIdle: true })
  .query('SELECT 6 * 7 AS n').then(({ rows }) => console.log(String(rows[0].n)))`;

/** A copy of the scripts, with stand-ins that note their arguments. No Docker engine or package source is reached. */
function machine(standIns: Record<string, string>) {
  const root = mkdtempSync(join(tmpdir(), 'varve-machine-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  cpSync(join(ROOT, 'scripts'), join(root, 'scripts'), { recursive: true });
  mkdirSync(join(root, 'bin'));
  const calls = join(root, 'calls');
  writeFileSync(calls, '');
  const all = { 'scripts/ceph-s3': '', 'bin/radosgw': '', 'bin/ceph-mon': '', 'bin/ceph-osd': '', ...standIns };
  for (const [name, body] of Object.entries(all)) {
    writeFileSync(join(root, name), `#!/usr/bin/env bash\necho "\${0##*/} $*" >>'${calls}'\n${body}\n`);
    chmodSync(join(root, name), 0o755);
  }
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('VARVE_TEST_'));
  const env = { ...Object.fromEntries(inherited), PATH: `${root}/bin:${process.env.PATH}` };
  return {
    root,
    calls: () => readFileSync(calls, 'utf8'),
    run: ([program, ...args]: string[], more = {}) =>
      promisify(execFile)(join(root, program), args, { cwd: ROOT, env: { ...env, ...more } }),
  };
}

const failingPull = { 'bin/docker': `if [[ $* == *" up "* ]]; then echo Pulling; echo '${DENIED}' >&2; exit 1; fi` };

test('when a pull fails, one line says so, and the command runs on local servers', async () => {
  const { run, calls } = machine(failingPull);
  expect(await run(['scripts/with-servers', process.execPath, '--eval', QUERY])).toEqual({
    stdout: '42\n',
    stderr: `with-servers: using local servers, because Docker could not start its own: ${DENIED}\n`,
  });
  expect(calls()).toMatch(/ up --detach postgres minio\n.* down --volumes.*\nceph-s3 up\nceph-s3 down\n$/s);
});

test('where Docker was asked for, a failed pull is an error', async () => {
  const { run, calls } = machine(failingPull);
  const failed = run(['scripts/with-servers', 'echo', 'ran'], { VARVE_TEST_SERVERS: 'docker' });
  await expect(failed).rejects.toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining(DENIED) });
  expect(calls()).not.toContain('ceph-s3');
});

test('the command waits until MinIO says over HTTP that it is ready', async () => {
  const docker = 'case $* in inspect*) echo healthy ;; *" up "*) "$(dirname "$0")/listen" "$VARVE_S3_PORT" ;; esac';
  const { run, calls } = machine({ 'bin/docker': docker, 'bin/listen': '' });
  const asked: unknown[] = [];
  const minio = createServer((request, response) => {
    const count = asked.push(request.url);
    response.writeHead(count === 1 ? 503 : 200, count === 2 ? { 'x-minio-server-status': 'offline' } : {}).end();
  });
  onTestFinished(() => void minio.close());
  const ran = run(['scripts/with-servers', 'printenv', 'VARVE_TEST_S3']);
  await expect.poll(calls).toMatch(/listen \d+\n/);
  const port = Number(/listen (\d+)/.exec(calls())?.[1]);
  minio.listen(port, '127.0.0.1');

  expect(await ran).toEqual({ stdout: `http://127.0.0.1:${port}\n`, stderr: '' });
  expect([new Set(asked), asked.length >= 3]).toEqual([new Set(['/minio/health/ready']), true]);
  expect(calls()).toMatch(/ down --volumes --timeout 1\n$/);
});

test('a user who is not root, and has no Postgres, gets one unpacked with its libraries', async () => {
  const { run, calls, root } = machine({
    'bin/id': 'echo 1000',
    'scripts/postgres': 'command -v varve_pg_ctl',
    'bin/apt-get':
      'for word; do [[ $word != Dir::Cache=* ]] || touch "$(cut -d= -f2- <<<"$word")/archives/a.deb"; done',
    'bin/dpkg-deb': `mkdir -p "$3"/usr/lib/{postgresql/15/bin,x86_64-linux-gnu}
      cd "$3/usr/lib/postgresql/15/bin" && echo 'printenv "$@"' >varve_pg_ctl && chmod +x varve_pg_ctl`,
  });
  const servers = { VARVE_TEST_POSTGRES: process.env.VARVE_TEST_POSTGRES, VARVE_TEST_S3: process.env.VARVE_TEST_S3 };
  const start = () => run(['scripts/with-servers', 'varve_pg_ctl', 'LD_LIBRARY_PATH'], servers);

  const [first, second] = [await start(), await start()];

  expect(first.stdout).toContain(join(root, '.cache/packages/files/usr/lib/x86_64-linux-gnu'));
  expect([first.stderr, second]).toEqual([expect.stringContaining('needs no root'), { ...first, stderr: '' }]);
  expect(calls().match(/apt-get .* install --yes --download-only .* postgresql/g)).toHaveLength(1);
});
