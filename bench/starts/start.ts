// What each contestant's process does. The suite builds the other files of this folder into plain JavaScript.
import { createHash } from 'node:crypto';
import type { Peer, Place } from '../peers/peer.ts';

export interface Task {
  readonly place: Place;
  /** How many plans there are. It is also the number of their generation. */
  readonly plans: number;
  readonly decodesAll: boolean;
  /** The digest covers one decoded value in this many. */
  readonly stride: number;
}

/** Times are by `clockMs`. */
export interface Outcome {
  readonly firstAtMs: number;
  readonly allAtMs: number;
  readonly digest: string;
}

/** One clock for all processes of a machine. */
export function clockMs(): number {
  return Number(process.hrtime.bigint()) / 1e6;
}

export function digestOf(values: readonly unknown[], stride: number): string {
  const hash = createHash('sha256').update(`${values.length}\n`);
  for (let index = 0; index < values.length; index += stride) hash.update(`${JSON.stringify(values[index])}\n`);
  return hash.digest('hex');
}

/** Loads a generation as a service does when it starts, and prints the `Outcome`. */
export async function start(peerAt: (place: Place) => Pick<Peer, 'load'>): Promise<void> {
  const { place, plans, decodesAll, stride }: Task = JSON.parse(process.argv[2]);
  const keys = Array.from({ length: plans }, (_, index) => `u${index}`);
  const loaded = await peerAt(place).load(plans, keys);
  const first = loaded.decode(1);
  const firstAtMs = clockMs();
  const values = decodesAll ? loaded.decode() : first;
  const outcome: Outcome = { firstAtMs, allAtMs: clockMs(), digest: digestOf(values, stride) };
  console.log(JSON.stringify(outcome));
  await loaded.close();
}
