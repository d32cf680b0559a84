import type { Peer, Place } from './peer.ts';
import { varve } from './varve.ts';

/** What turns a place into one without a bucket. The schema keeps it apart from Varve on S3. */
export const WITHOUT_BUCKET = { blob: 'postgres', schema: 'varve_alone' };
export const ON_POSTGRES_ALONE = 'Varve on Postgres alone';

/** Varve with `blob: 'postgres'`. */
export function varvePostgres(place: Place): Peer {
  return { ...varve({ ...place, ...WITHOUT_BUCKET }), name: ON_POSTGRES_ALONE };
}
