import { InvalidArgumentError, Option } from 'commander';

export const yesOption = new Option('-y, --yes', 'do not ask first; needed when there is no terminal');
export const dryRunOption = new Option('--dry-run', 'change nothing, and say what would happen');

export function wholeNumber(least: number): (text: string) => number {
  return (text: string): number => {
    if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number of at least ${least}.`);
  };
}
