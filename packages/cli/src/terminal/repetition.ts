/** How many members and characters may be printed repeatedly before a value counts as repetitive. */
const ALLOWANCE = 1_000_000;

/** Whether spelling out each shared part wherever it occurs would make far more text than the value has. */
export function isRepetitive(root: unknown): boolean {
  const seen = new Set<object>();
  const ancestors = new Set<object>();
  const stack: [value: unknown, isLeaving: boolean][] = [[root, false]];
  let [distinct, repeated, cycles] = [0, 0, 0];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const [value, isLeaving] = next;
    if (typeof value !== 'object' || value === null) continue;
    if (isLeaving) ancestors.delete(value);
    else if (ancestors.has(value)) cycles++;
    else {
      const members = membersOf(value);
      let size = 1 + (ArrayBuffer.isView(value) || value instanceof ArrayBuffer ? value.byteLength : 0);
      stack.push([value, true]);
      for (const member of members) {
        size += typeof member === 'string' ? 1 + member.length : 1;
        if (typeof member === 'object') stack.push([member, false]);
      }
      if (seen.has(value)) repeated += size;
      else distinct += size;
      seen.add(value);
      ancestors.add(value);
    }
    // Where a cycle closes, up to the whole value is printed again.
    if (repeated + cycles * (distinct + repeated) > ALLOWANCE) return true;
  }
  return false;
}

function membersOf(value: object): unknown[] {
  if (ArrayBuffer.isView(value)) return [];
  if (value instanceof Error) return Object.getOwnPropertyNames(value).map((name) => Reflect.get(value, name));
  if (value instanceof Map) return [...value.keys(), ...value.values(), ...Object.values(value)];
  return value instanceof Set ? [...value, ...Object.values(value)] : Object.values(value);
}
