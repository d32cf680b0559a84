import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../src/main.ts', import.meta.url));
const running = new Set<BuildProcess>();

interface Reply {
  status: number;
  body: Record<string, unknown>;
}

/** The service in a process of its own, and a client of it. */
export class BuildProcess {
  /** All that it has written to stderr. */
  log = '';
  /** Rejects with the log if the process ends first. */
  readonly url: Promise<string>;
  readonly #child: ChildProcess;
  readonly #closed: Promise<unknown[]>;

  static async killAll(): Promise<void> {
    await Promise.all([...running].map((build) => build.stop('SIGKILL')));
  }

  constructor(location: Record<string, string>, build: number, ...flags: string[]) {
    const env = { ...process.env, VARVE_CONSENSUS: '', VARVE_BLOB: '', ...location };
    const child = spawn(process.execPath, ['--import', 'tsx', MAIN, '--build', String(build), ...flags], { env });
    child.stderr.on('data', (text) => {
      this.log += text;
    });
    this.#child = child;
    this.#closed = once(child, 'close');
    this.url = Promise.race([
      once(createInterface(child.stdout), 'line').then(([line]) => JSON.parse(line).url),
      this.#closed.then(() => Promise.reject(new Error(this.log))),
    ]);
    running.add(this);
  }

  async request(method: string, path: string, body?: unknown): Promise<Reply> {
    const response = await fetch(`${await this.url}${path}`, { method, body: JSON.stringify(body) });
    return { status: response.status, body: (await response.json()) as Reply['body'] };
  }

  create(definition: unknown): Promise<Reply> {
    return this.request('POST', '/objects', definition);
  }

  drop(name: string): Promise<Reply> {
    return this.request('DELETE', `/objects?${new URLSearchParams({ name })}`);
  }

  /** The names of the indexes in a view's plan. Throws if the read fails. */
  async indexesUsedBy(name: string): Promise<string[]> {
    const { status, body } = await this.request('GET', `/plan?${new URLSearchParams({ name })}`);
    const plan = JSON.stringify(body);
    if (status !== 200 || !plan.includes('"Node Type"')) throw new Error(`${name}: ${status} ${plan}`);
    return Array.from(plan.matchAll(/"Index Name":("(?:[^"\\]|\\.)*")/g), ([, index]) => JSON.parse(index));
  }

  /** Its status, once every plan is made and stored. */
  async warm(): Promise<Reply['body']> {
    for (;;) {
      const { body } = await this.request('GET', '/status');
      if (body.warm) return body;
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  }

  /** Resolves to the exit code. */
  async stop(signal: NodeJS.Signals): Promise<unknown> {
    running.delete(this);
    this.#child.kill(signal);
    return (await this.#closed)[0];
  }
}
