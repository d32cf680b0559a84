import { InvalidArgumentError, Option } from 'commander';

export const yesOption = new Option('-y, --yes', 'do not ask first; needed when there is no terminal');
export const dryRunOption = new Option('--dry-run', 'change nothing, and say what would happen');

export function wholeNumber(least: number): (text: string) => number {
  return (text: string): number => {
    if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number of at least ${least}.`);
  };
}

/** A whole number is one of a shard's times. Anything else must be an ISO 8601 date, which without a zone is local. */
export function timeOrDate(text: string): number | Date {
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  const form = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;
  const [, day, time = '00:00', zone = ''] = form.exec(text) ?? [];
  const date = new Date(`${day}T${time}${zone.length === 3 ? `${zone}:00` : zone}`);
  // `Date` would take the 30th of February for a day in March.
  if (!Number.isNaN(date.getTime()) && new Date(day).toISOString().startsWith(day)) return date;
  throw new InvalidArgumentError('Give a ts, or a date such as 2026-03-14T09:30:00Z.');
}
