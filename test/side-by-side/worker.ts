// A process of one version of Varve, which runs the functions that versions.ts sends it.
const { entry, options } = JSON.parse(process.argv[2]);
const varve = await import(entry);
const errors: string[] = [];
const context = { varve, store: undefined, kept: {}, errors };
const onError = (error: { code: string; message: string }) => errors.push(`${error.code}: ${error.message}`);
let connected: Promise<unknown> | undefined;

process.on('message', async ({ id, source, input }: { id: number; source: string; input: unknown }) => {
  try {
    connected ??= varve.connect({ onError, ...options }).then((store: unknown) => Object.assign(context, { store }));
    await connected;
    process.send?.({ id, result: await new Function(`return ${source}`)()(context, input) });
  } catch (error) {
    const { message, code, stack } = Object(error);
    process.send?.({ id, error: { message, code, stack } });
  }
});
process.send?.('ready');
