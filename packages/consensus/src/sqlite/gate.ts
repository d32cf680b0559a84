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

/** A ticket this old is taken for a dead process's. If that process is alive, SQLite's locks still protect it. */
const TICKET_LIFE_MS = 1000;
/** The file keeps one byte, and so its block, which lets a ticket be written on a full disk. */
const START = 1;
const TICKET_BYTES = 16 + 36;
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
 * A reader never creates the gate's file, and skips the gate if it cannot open that file for writing.
 */
export function withinGate<T>(path: string, role: 'reader' | 'writer', work: () => T): T {
  // On Windows a lock belongs to its descriptor, and cannot be lost.
  if (process.platform === 'win32') return work();
  const file = openGate(path, role);
  if (file === undefined) return work();
  try {
    const ticket = enter(file);
    try {
      return work();
    } finally {
      leave(file, ticket);
    }
  } finally {
    closeSync(file);
  }
}

function enter(file: number): string {
  const first = firstTicket(file);
  if (first !== undefined) {
    if (Math.abs(Date.now() - Number(first.slice(0, 16))) < TICKET_LIFE_MS) throw TAKEN;
    ftruncateSync(file, START);
  }
  const ticket = `${String(Math.floor(Date.now())).padEnd(16)}${randomUUID()}`;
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
