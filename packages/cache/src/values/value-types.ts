import { checkFunction, checkName, checkObject, quote, toList, VarveError } from '@varve/base';

/** Teaches the default codec a class. A value that holds an instance is decoded anew for each reader. */
// biome-ignore lint/suspicious/noExplicitAny: each element of a list has types of its own, which cannot be inferred
export interface ValueType<T = any, Data = any> {
  /** Stored with each instance. Change the name when the data that `encode` returns changes. */
  readonly name: string;
  /** Whether an object is of this type. It is asked about every object in a value, and the first type to say so wins. */
  is(object: T | object): boolean;
  /** Turns an instance into anything that the cache can store, instances of other types included. Reuse no object. */
  encode(instance: T): Data;
  /** Turns the data that `encode` returned back into an instance. */
  decode(data: Data): T;
}

/** Checks the option `types`, and copies the list. */
export function toValueTypes(option: Iterable<ValueType>): readonly ValueType[] {
  const types = toList('types', option);
  const names = new Set<string>();
  for (const type of types) {
    checkObject('Each of types', type);
    checkName("A type's name", type.name);
    for (const method of ['is', 'encode', 'decode'] as const) {
      checkFunction(`${method} of the type ${quote(type.name)}`, type[method]);
    }
    if (names.has(type.name)) {
      throw new VarveError('InvalidArgument', `Two of types are named ${quote(type.name)}. Give each its own name.`);
    }
    names.add(type.name);
  }
  return types;
}

/** The first of `types` that claims an object. */
export function typeOf(object: object, types: readonly ValueType[]): ValueType | undefined {
  for (const type of types) if (type.is(object)) return type;
  return undefined;
}

class MissingType extends Error {}

/** Makes an instance of the type that was stored under `name`. */
export function instanceOf(name: string, data: unknown, types: readonly ValueType[]): unknown {
  const type = types.find((each) => each.name === name);
  if (!type) throw new MissingType(`It holds the type ${quote(name)}. Add that to the types of openCache.`);
  return type.decode(data);
}

/** Whether a `CodecFailed` only says that this process lacks a type. The entry is sound, and others may read it. */
export function lacksType(error: unknown): boolean {
  return Object(error).cause instanceof MissingType;
}
