import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import type { Definition } from './definition.ts';
import { Refusal } from './refusal.ts';

/** Raise it in a build whose planner may give another plan for the same definitions, such as after an upgrade. */
export const PLANNER_VERSION = 1;

const TIMEOUT_MS = 60_000;

export interface PlannerRequest {
  /** In an order in which they can be created. */
  definitions: Definition[];
  /** The one of them to report on. */
  subject: Definition;
}

export interface Analysis {
  /** The tables and views that the subject names. */
  reads: string[];
  /** Of a view. */
  plan?: unknown;
}

export type PlannerReply = { analysis: Analysis } | { refusal: string };

/** PGlite, started on first use. It has a process of its own, because starting it blocks a thread for seconds. */
export class Planner {
  #child: ChildProcess | undefined;
  #last: Promise<unknown> = Promise.resolve();

  get isStarted(): boolean {
    return this.#child !== undefined;
  }

  analyze(request: PlannerRequest): Promise<Analysis> {
    const analysis = this.#last.then(() => this.#ask(request));
    this.#last = analysis.catch(() => {});
    return analysis;
  }

  async #ask(request: PlannerRequest): Promise<Analysis> {
    if (!this.#child?.connected) this.#child = fork(new URL('./planner-process.ts', import.meta.url));
    const child = this.#child;
    const failed = new AbortController();
    const fail = (): void => failed.abort();
    const timer = setTimeout(fail, TIMEOUT_MS);
    child.on('exit', fail).send(request);
    let reply: PlannerReply;
    try {
      [reply] = await once(child, 'message', { signal: failed.signal });
    } catch (cause) {
      child.kill('SIGKILL');
      this.#child = undefined;
      throw new Error('The planner stopped or did not answer. The next request starts another.', { cause });
    } finally {
      clearTimeout(timer);
      child.off('exit', fail);
    }
    if ('refusal' in reply) throw new Refusal(400, reply.refusal);
    return reply.analysis;
  }
}
