import { quote, VarveError } from '@varve/base';
import { distance } from 'fastest-levenshtein';

/** A question that names the nearest of `candidates`, or nothing if there are none. */
export function suggestion(given: string, candidates: readonly string[]): string {
  const ranked = candidates.map((name) => ({ name, edits: distance(given.toLowerCase(), name.toLowerCase()) }));
  const nearest = ranked.sort((a, b) => a.edits - b.edits).at(0);
  return nearest ? ` Did you mean ${quote(nearest.name)}?` : '';
}

/** The error that says `owner` has no `thing` named `given`, with the nearest name that it does have. */
export function notFound(owner: string, thing: string, given: string, candidates: readonly string[]): VarveError {
  const hint = suggestion(given, candidates) || ` It has no ${thing}s at all.`;
  return new VarveError('NotFound', `${owner} has no ${thing} ${quote(given)}.${hint}`);
}
