import { randomUUID } from 'node:crypto';
import {
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  ftruncateSync,
  openSync,
  readSync,
  statSync,
  writeSync,
} from 'node:fs';
import { Busy } from './failure.ts';
import { isAlive, ownThread, THREAD_NAME_BYTES } from './threads.ts';

/** A ticket this old lapses, unless its thread is known to be alive. SQLite's locks still protect a live thread. */
const TICKET_LIFE_MS = 1000;
/** The file keeps one byte, and so its block, which lets a ticket be written on a full disk. */
const START = 1;
/** A ticket is its time, its thread and a UUID. */
const TIME_BYTES = 16;
const TICKET_BYTES = TIME_BYTES + THREAD_NAME_BYTES + 36;
const APPEND = constants.O_RDWR | constants.O_APPEND;
/** Made once, as waiting writers meet it many times a second. */
const TAKEN = new Busy('another writer is at work');

/**
 * Runs `work` while no other thread or process is inside the gate of the database at `path`, or else throws `Busy`.
 *
 * A copy that another thread makes of the folder can drop SQLite's write lock in the middle of a commit, and a second
 * writer would then write over that commit. The gate keeps the second writer out, and rests on no lock: each writer
 * appends a ticket to one file, the first ticket in the file wins, and its owner empties the file when it is done.
 *
 * A reader never creates the gate's file. It skips the gate if it cannot open that file for writing, or if a writer has
 * stalled inside.
 */
export function withinGate<T>(path: string, role: 'reader' | 'writer', work: () => T): T {
  // On Windows a lock belongs to its descriptor, and cannot be lost.
  if (process.platform === 'win32') return work();
  const file = openGate(path, role);
  if (file === undefined) return work();
  try {
    const ticket = enter(file, role);
    try {
      return work();
    } finally {
      if (ticket) leave(file, ticket);
    }
  } finally {
    closeSync(file);
  }
}

function enter(file: number, role: 'reader' | 'writer'): string | undefined {
  const first = firstTicket(file);
  if (first !== undefined) {
    if (Math.abs(Date.now() - Number(first.slice(0, TIME_BYTES))) < TICKET_LIFE_MS) throw TAKEN;
    const thread = first.slice(TIME_BYTES, TIME_BYTES + THREAD_NAME_BYTES).trim();
    if (thread !== ownThread() && isAlive(thread)) {
      if (role === 'reader') return undefined;
      throw TAKEN;
    }
    ftruncateSync(file, START);
  }
  const time = String(Math.floor(Date.now()));
  const ticket = `${time.padEnd(TIME_BYTES)}${ownThread().padEnd(THREAD_NAME_BYTES)}${randomUUID()}`;
  writeSync(file, ticket);
  if (firstTicket(file) !== ticket) throw TAKEN;
  return ticket;
}

function leave(file: number, ticket: string): void {
  try {
    if (firstTicket(file) === ticket) ftruncateSync(file, START);
  } catch {
    // The work is done, and must not be reported as failed. The ticket lapses by itself.
  }
}

function firstTicket(file: number): string | undefined {
  const bytes = Buffer.allocUnsafe(TICKET_BYTES);
  const length = readSync(file, bytes, 0, TICKET_BYTES, START);
  return length === 0 ? undefined : bytes.toString('latin1', 0, length);
}

/** Opens the gate's file. A new file gets the database's owner and mode, or root could lock the service out. */
function openGate(path: string, role: 'reader' | 'writer'): number | undefined {
  const name = `${path}-gate`;
  try {
    return openSync(name, APPEND);
  } catch (error) {
    if (role === 'reader') return undefined;
    if (Object(error).code !== 'ENOENT') throw error;
  }
  const { mode, uid, gid } = statSync(path);
  const file = openSync(name, APPEND | constants.O_CREAT, mode & 0o777);
  try {
    ftruncateSync(file, START);
    fchmodSync(file, mode & 0o777);
    fchownSync(file, process.geteuid?.() === 0 ? uid : -1, gid);
  } catch {
    // Some file systems have no owners, and another user may have made the file first.
  }
  return file;
}
