// What every other package uses: errors, argument checks, waiting, the host's clock, and telemetry.
export * from './checks/arguments.ts';
export * from './checks/sizes.ts';
export * from './errors/error.ts';
export * from './telemetry/telemetry.ts';
export * from './time/call-queue.ts';
export * from './time/host.ts';
export * from './time/scheduler.ts';
export * from './time/traffic.ts';
export * from './time/waiting.ts';
