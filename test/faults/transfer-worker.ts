// Transfers between two shards until it is killed, and tells its parent the outcome of each attempt.
import { randomInt } from 'node:crypto';
import { Accounts } from '../support/transfers.ts';
import { openStore } from './workload.ts';

const { name, location, reversed } = JSON.parse(process.argv[2]);
const accounts = await Accounts.open(await openStore(location), 'account', reversed);
for (let count = 0; ; count++) {
  const id = `${name}/${count}`;
  // Three hundred updates need a blob. On a busy machine, their lease can lapse.
  const ok = await accounts.transfer(id, randomInt(8) ? 1 : 300).catch((error) => {
    if (error.code !== 'LeaseExpired') throw error;
    return false;
  });
  await new Promise((sent) => process.send?.({ id, ok }, sent));
}
