import { readFileSync, readlinkSync } from 'node:fs';

/** No name is longer than this. */
export const THREAD_NAME_BYTES = 40;
/** Of the fields that follow the command in a thread's `stat` file. */
const START_TIME_FIELD = 19;

let own: string | undefined;

/** A name that no other thread of this machine has had. Empty on systems other than Linux. */
export function ownThread(): string {
  try {
    own ??= nameOf(Number(readlinkSync('/proc/thread-self').split('/').at(-1)));
  } catch {
    own = '';
  }
  return own;
}

/** Whether the thread of this name is known to be alive. A thread of another container cannot be seen. */
export function isAlive(thread: string): boolean {
  return thread !== '' && nameOf(Number.parseInt(thread, 10)) === thread;
}

/** Thread ids are reused, so the name also says when the thread began, and in which boot. Empty if it has ended. */
function nameOf(id: number): string {
  try {
    const stat = readFileSync(`/proc/${id}/stat`, 'latin1');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').slice(0, 8);
    return /[ZX]/.test(fields[0]) ? '' : `${id}-${fields[START_TIME_FIELD]}-${boot}`;
  } catch {
    return '';
  }
}
