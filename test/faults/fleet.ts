import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { StoreLocation } from 'varve';
import { expect, onTestFinished, vi } from 'vitest';
import { startChild } from '../support/children.ts';
import { type Call, type Kind, readHistory } from './history.ts';

const WORK = {
  'shard writer': ['inline', 'blob', 'builder'],
  'cache writer': ['set', 'update'],
  compactor: ['compact'],
  collector: ['gc'],
} satisfies Record<string, Kind[]>;
const PATIENCE = { timeout: 90_000, interval: 100 };

export type Role = keyof typeof WORK;
export const ROLES = Object.keys(WORK) as Role[];

export interface Assignment {
  readonly role: Role;
  /** Of the process, and of its journal in `folder`. */
  readonly name: string;
  readonly folder: string;
  readonly location: StoreLocation;
  readonly s3Endpoint?: string;
}

/** A folder that goes when the test ends. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'varve-faults-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** Worker processes, each replaced as soon as it has been killed. */
export class Fleet {
  readonly #folder = temporaryFolder();
  readonly #target: Pick<Assignment, 'location' | 's3Endpoint'>;
  #started = 0;
  readonly #workers;

  constructor(roles: Role[], target: Pick<Assignment, 'location' | 's3Endpoint'>) {
    this.#target = target;
    this.#workers = roles.map((role) => this.#start(role));
  }

  /** Sends SIGKILL to a worker with this role, at a random moment after it has begun to work. */
  async kill(role: Role): Promise<void> {
    const candidates = this.#workers.filter((worker) => worker.role === role);
    const worker = candidates[randomInt(candidates.length)];
    const hasBegun = () => readHistory(this.#folder, worker.name).some(({ kind }) => kind !== 'open');
    await vi.waitUntil(() => this.#allAlive() && hasBegun(), PATIENCE);
    await sleep(randomInt(400));
    worker.child.kill('SIGKILL');
    await worker.exited;
    expect(worker.child.signalCode).toBe('SIGKILL');
    this.#workers[this.#workers.indexOf(worker)] = this.#start(role);
  }

  /** Waits until a call of every kind has begun, from now on, and succeeded. */
  async progress(): Promise<void> {
    const calls = () => this.#workers.flatMap(({ name }) => readHistory(this.#folder, name));
    const earlier = new Set(calls().map(({ id }) => id));
    const stuck = () => {
      const done = calls().flatMap(({ id, kind, outcome }) => (outcome === 'ok' && !earlier.has(id) ? kind : []));
      return this.#allAlive() && ROLES.flatMap((role) => WORK[role].filter((kind) => !done.includes(kind)));
    };
    await expect.poll(stuck, { ...PATIENCE, message: 'the kinds of call that make no progress' }).toEqual([]);
  }

  /** Lets the workers close their stores, after which nothing may keep them alive. Returns all calls ever made. */
  async stop(): Promise<Call[]> {
    this.#allAlive();
    const exits = this.#workers.map(({ child }) => once(child, 'exit'));
    for (const { child } of this.#workers) child.disconnect();
    expect(await Promise.all(exits)).toEqual(exits.map(() => [0, null]));
    return readHistory(this.#folder);
  }

  #start(role: Role) {
    const name = `p${this.#started++}`;
    const assignment: Assignment = { role, name, folder: this.#folder, ...this.#target };
    return { role, name, ...startChild(new URL('./worker.ts', import.meta.url), assignment) };
  }

  #allAlive(): true {
    const dead = this.#workers.find(({ child }) => child.exitCode !== null);
    if (dead) throw new Error(`A ${dead.role} exited by itself, with ${dead.child.exitCode}.`);
    return true;
  }
}
