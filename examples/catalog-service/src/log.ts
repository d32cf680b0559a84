/** One line of JSON, so that a name in a message cannot act on the terminal. */
export function warn(what: string, error: unknown): void {
  const { code, message } = Object(error);
  console.error(JSON.stringify({ warning: what, code, message }));
}
