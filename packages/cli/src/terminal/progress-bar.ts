import type { Progress } from '@varve/shard';
import { showBytes, showDuration } from './text.ts';

const REDRAW_MS = 100;
const PLAIN_LINE_MS = 5000;
const PLAIN_STEPS = 4;
const CLEAR_LINE = '\r\u001b[K';

export function bar(share: number, width: number): string {
  const filled = Math.round(Math.min(1, share) * width);
  return '█'.repeat(filled) + '░'.repeat(width - filled);
}

/** One stage of work on stderr: a line that is redrawn on a terminal, and otherwise a line now and then. */
export class ProgressBar {
  readonly #label: string;
  readonly #quietUntilMs: number;
  readonly #isTerminal = process.stderr.isTTY && process.env.TERM !== 'dumb';
  #start: { atMs: number; doneBytes: number } | undefined;
  #doneBytes = 0;
  #shownAtMs = -Infinity;
  #shownStep = -1;
  #isOnScreen = false;

  /** Nothing is shown before `quietUntilMs`, by `performance.now()`. */
  constructor(label: string, quietUntilMs: number) {
    this.#label = label;
    this.#quietUntilMs = quietUntilMs;
  }

  update({ doneBytes, totalBytes }: Progress): void {
    const nowMs = performance.now();
    if (!this.#start || doneBytes < this.#doneBytes) this.#start = { atMs: nowMs, doneBytes };
    this.#doneBytes = doneBytes;
    const share = totalBytes > 0 ? doneBytes / totalBytes : 1;
    const isOverUnseen = share >= 1 && this.#shownStep < 0;
    if (nowMs < this.#quietUntilMs || isOverUnseen) return;
    const step = Math.floor(share * PLAIN_STEPS);
    const waitedMs = nowMs - this.#shownAtMs;
    if (step === this.#shownStep && waitedMs < (this.#isTerminal ? REDRAW_MS : PLAIN_LINE_MS)) return;
    this.#shownAtMs = nowMs;
    this.#shownStep = step;

    const bytesPerMs = (doneBytes - this.#start.doneBytes) / (nowMs - this.#start.atMs);
    const details = [`${String(Math.floor(share * 100)).padStart(3)}% of ${showBytes(totalBytes)}`];
    if (bytesPerMs > 0) details.push(`${showBytes(bytesPerMs * 1000)}/s`);
    if (bytesPerMs > 0 && share < 1) details.push(`${showDuration((totalBytes - doneBytes) / bytesPerMs)} left`);
    if (this.#isTerminal) this.#draw(share, details.join(', '));
    else process.stderr.write(`${this.#label}: ${details.join(', ').trimStart()}\n`);
  }

  clear(): void {
    if (this.#isOnScreen) process.stderr.write(CLEAR_LINE);
    this.#isOnScreen = false;
  }

  /** Redraws the line, cut to the terminal's width, because a line that wrapped could not be redrawn. */
  #draw(share: number, details: string): void {
    const room = (process.stderr.columns || 80) - 1;
    const width = Math.min(40, Math.max(5, room - 56));
    process.stderr.write(CLEAR_LINE + `${this.#label} ${bar(share, width)} ${details}`.slice(0, room));
    this.#isOnScreen = true;
  }
}
