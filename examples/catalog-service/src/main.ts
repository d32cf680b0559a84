import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { parseArgs } from 'node:util';
import { connect } from 'varve';
import { createHttpServer } from './http.ts';
import { warn } from './log.ts';
import { Service } from './service.ts';

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: { build: { type: 'string' }, port: { type: 'string', default: '0' }, lead: { type: 'boolean' } },
  });
  if (!/^\d+$/.test(values.build ?? '') || !/^\d+$/.test(values.port) || Number(values.port) > 65_535) {
    throw new Error('Usage: main.ts --build NUMBER [--port NUMBER] [--lead]');
  }
  const { VARVE_CONSENSUS: consensus = '', VARVE_BLOB: blob = '', VARVE_DIR: dir = '.varve' } = process.env;
  const store = await connect(consensus || blob ? { consensus, blob } : { dir });
  const service = await Service.start(store, Number(values.build), values.lead ?? false);

  const server = createHttpServer(service).listen(Number(values.port), '127.0.0.1');
  await once(server, 'listening');
  console.log(JSON.stringify({ url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` }));
  // This finishes a promotion that the last process of this build did not live to complete.
  if (service.leads) service.promote().catch((error) => warn('Another build has taken over', error));

  await Promise.race([once(process, 'SIGTERM'), once(process, 'SIGINT')]);
  await once(server.close(), 'close');
  await store.close();
}

main().then(
  () => process.exit(0),
  (error) => {
    warn('The service stopped', error);
    process.exit(1);
  },
);
