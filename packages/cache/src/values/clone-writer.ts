import { describe, messageOf, quote } from '@varve/base';
import { type Step, showPath } from '@varve/shard/codecs';
import { addedNames, bytesOf, maxLengthOf } from './binary.ts';
import { CLONE_VERSION, MAX_DEPTH, Mark, REGEXP_FLAGS, SHARED_VIEW_TYPES } from './clone-format.ts';
import { CloneOutput } from './clone-output.ts';
import { classOf, isObjectPrototype, itemsOf, type Kind, kindOf, stepToItem, VIEW_CLASSES } from './kinds.ts';
import { typeOf, type ValueType } from './value-types.ts';

/**
 * What a clone holds. It is `plain` if freezing makes all of it immutable, `extended` if V8 could not read it, and
 * `typed` if it has an instance of a `ValueType`.
 */
export type CloneContents = 'plain' | 'mutable' | 'extended' | 'typed';

/** The properties that are kept of an Error although they are not enumerable. */
const ERROR_NAMES = ['name', 'stack', 'message', 'cause', 'errors'];
const NOTHING: readonly never[] = [];

/** Returns a first byte that `tagOf` chooses, and then the clone. Throws, naming the place, if it cannot be stored. */
export function writeClone(
  value: unknown,
  types: readonly ValueType[],
  tagOf: (contents: CloneContents) => number,
): Buffer {
  const first = new CloneWriter(types, new Set());
  const bytes = first.write(value, tagOf);
  // Only the first pass shows which views share memory. If any do, the value is written again with shared buffers.
  const shared = first.buffersWorthSharing();
  return shared.size === 0 ? bytes : new CloneWriter(types, shared).write(value, tagOf);
}

/** An object whose members are being written: first its items, then its properties. */
interface WriteFrame {
  readonly object: object;
  readonly kind: Kind | 'Instance';
  readonly items: readonly unknown[];
  readonly names: readonly string[];
  readonly endMark: number;
  /** How many members have been begun. */
  begun: number;
}

/** A property to add to the object numbered `id`, or if there is no `name`, the object's prototype. */
interface Amendment {
  readonly id: number;
  readonly name?: string;
  read(): unknown;
}

/** An error for a value that cannot be stored. Unlike a getter's error, its message already gives the path. */
class Refusal extends TypeError {}

class CloneWriter {
  readonly #output = new CloneOutput();
  readonly #frames: WriteFrame[] = [];
  readonly #ids = new Map<object, number>();
  /** The objects written so far, indexed by the numbers that references use. */
  readonly #objects: object[] = [];
  readonly #amendments: Amendment[] = [];
  readonly #types: readonly ValueType[];
  readonly #sharedBuffers: ReadonlySet<ArrayBufferLike>;
  /** How often each ArrayBuffer was met, itself or through a view, and how many bytes that took. */
  readonly #bufferUses = new Map<ArrayBufferLike, { count: number; bytes: number }>();
  #isMutable = false;
  #isExtended = false;
  #isTyped = false;

  constructor(types: readonly ValueType[], sharedBuffers: ReadonlySet<ArrayBufferLike>) {
    this.#types = types;
    this.#sharedBuffers = sharedBuffers;
  }

  write(root: unknown, tagOf: (contents: CloneContents) => number): Buffer {
    for (const byte of [0, Mark.version, CLONE_VERSION]) this.#output.byte(byte);
    try {
      this.#whole(root);
    } catch (cause) {
      if (cause instanceof Refusal) throw cause;
      throw new TypeError(`It fails at ${this.#path()}: ${messageOf(cause)}`, { cause });
    }
    // V8 stops reading here, so it does not matter to V8 what the amendments hold.
    const isExtended = this.#isExtended;
    this.#amendFrom(0);
    const bytes = this.#output.finish();
    bytes[0] = tagOf(this.#isTyped ? 'typed' : isExtended ? 'extended' : this.#isMutable ? 'mutable' : 'plain');
    return bytes;
  }

  /** A small view of a large buffer is stored by itself: the rest of the buffer is no part of the value. */
  buffersWorthSharing(): Set<ArrayBufferLike> {
    const worthwhile = [...this.#bufferUses].filter(
      ([buffer, { count, bytes }]) => count > 1 && bytes >= buffer.byteLength,
    );
    return new Set(worthwhile.map(([buffer]) => buffer));
  }

  #whole(root: unknown): void {
    const frames = this.#frames;
    const depth = frames.length;
    for (this.#begin(root); frames.length > depth; ) {
      const frame = frames[frames.length - 1];
      const { items, names } = frame;
      const index = frame.begun++;
      if (index < items.length) this.#begin(items[index]);
      else if (index < items.length + names.length) {
        const name = names[index - items.length];
        this.#output.string(name);
        this.#begin((frame.object as Record<string, unknown>)[name]);
      } else this.#end(frame);
    }
  }

  /** Writes the amendments from this index on, with any that they add themselves, and forgets them. */
  #amendFrom(first: number): void {
    for (let index = first; index < this.#amendments.length; index++) this.#amend(this.#amendments[index]);
    this.#amendments.length = first;
  }

  /** Writes an amendment, or skips it if it cannot be stored, since Varve 0.1 accepted such values without it. */
  #amend({ id, name, read }: Amendment): void {
    const output = this.#output;
    const [length, objects, amendments] = [output.length, this.#objects.length, this.#amendments.length];
    const depth = this.#frames.length;
    try {
      output.byte(name === undefined ? Mark.prototype : Mark.property);
      output.varint(id);
      if (name !== undefined) output.string(name);
      this.#whole(read());
    } catch {
      output.length = length;
      for (const object of this.#objects.splice(objects)) this.#ids.delete(object);
      this.#amendments.length = amendments;
      this.#frames.length = depth;
    }
  }

  /** Writes a value, except for its members, for which it leaves a frame. */
  #begin(value: unknown): void {
    const output = this.#output;
    if (typeof value === 'string') output.string(value);
    else if (typeof value === 'number') output.number(value);
    else if (typeof value === 'boolean') output.byte(value ? Mark.true : Mark.false);
    else if (typeof value === 'bigint') output.bigint(value);
    else if (value === undefined) output.byte(Mark.undefined);
    else if (value === null) output.byte(Mark.null);
    else if (typeof value === 'object') this.#beginObject(value);
    else throw this.#unfit(value);
  }

  #beginObject(object: object): void {
    const known = this.#ids.get(object);
    if (known !== undefined) {
      if (this.#isTyped) this.#refuseCycleThroughInstance(object);
      this.#output.byte(Mark.reference);
      this.#output.varint(known);
      return;
    }
    const type = typeOf(object, this.#types);
    const kind = type ? 'Instance' : kindOf(object);
    if (kind === undefined) throw this.#unfit(object);
    if (this.#frames.length >= MAX_DEPTH) {
      throw new Refusal(`It is nested more than ${MAX_DEPTH} levels deep, at ${this.#path()}.`);
    }
    // A shared view comes after its buffer, and so does its number.
    if (kind === 'View' && this.#isShared(object as ArrayBufferView))
      this.#beginObject((object as ArrayBufferView).buffer);
    const id = this.#objects.push(object) - 1;
    this.#ids.set(object, id);
    if (kind === 'Instance') this.#instance(object, type as ValueType);
    else if (kind === 'Array') this.#beginArray(object as unknown[]);
    else if (kind === 'Object') {
      const prototype = Object.getPrototypeOf(object);
      if (!isObjectPrototype(prototype)) this.#amendments.push({ id, read: (): unknown => prototype });
      this.#output.byte(Mark.object);
      this.#open(object, kind, NOTHING, Object.keys(object), Mark.objectEnd);
    } else {
      this.#isMutable = true;
      if (kind === 'Error' || kind === 'URL') this.#beginExtension(object, kind);
      else this.#beginBuiltIn(object, kind, id);
    }
  }

  /** Writes all of an instance, with the amendments of its data, so that `decode` is given data that is complete. */
  #instance(object: object, type: ValueType): void {
    const amendments = this.#amendments.length;
    this.#isTyped = true;
    this.#output.byte(Mark.instance);
    this.#output.string(type.name);
    this.#open(object, 'Instance', NOTHING, [type.name], Mark.objectEnd);
    this.#whole(type.encode(object));
    this.#amendFrom(amendments);
    this.#frames.pop();
    this.#output.byte(Mark.objectEnd);
  }

  /** An instance is made from its finished data, so the data cannot refer to the instance or to an object around it. */
  #refuseCycleThroughInstance(target: object): void {
    const innermost = this.#frames.findLastIndex(({ kind }) => kind === 'Instance');
    if (!this.#frames.some(({ object }, depth) => depth <= innermost && object === target)) return;
    throw new Refusal(`It has a cycle through one of its types, at ${this.#path()}. Have encode leave that part out.`);
  }

  #beginArray(array: unknown[]): void {
    const { length } = array;
    let filled = 0;
    while (filled < length && filled in array) filled++;
    const isDense = filled === length;
    this.#output.byte(isDense ? Mark.denseArray : Mark.sparseArray);
    this.#output.varint(length);
    if (!isDense) this.#open(array, 'Array', NOTHING, Object.keys(array), Mark.sparseArrayEnd);
    else {
      // Listing the values is much quicker than listing the names.
      const names = Object.values(array).length > length ? Object.keys(array).slice(length) : NOTHING;
      this.#open(array, 'Array', array, names, Mark.denseArrayEnd);
    }
  }

  #beginExtension(object: object, kind: 'Error' | 'URL'): void {
    const output = this.#output;
    const names = Object.keys(object);
    this.#isExtended = true;
    if (kind === 'URL') {
      output.byte(Mark.url);
      output.string((object as URL).href);
    } else {
      const hidden = ERROR_NAMES.filter((name) => Object.hasOwn(object, name) && !names.includes(name));
      names.unshift(...hidden);
      output.byte(Mark.error);
      output.string(classOf(object));
      output.varint(hidden.length);
    }
    this.#open(object, kind, NOTHING, names, Mark.objectEnd);
  }

  #beginBuiltIn(object: object, kind: Kind, id: number): void {
    const output = this.#output;
    const names = addedNames(object);
    if (kind === 'Map' || kind === 'Set') {
      output.byte(kind === 'Map' ? Mark.map : Mark.set);
      this.#open(object, kind, itemsOf(object, kind), NOTHING, kind === 'Map' ? Mark.mapEnd : Mark.setEnd);
    } else if (kind === 'Date') {
      output.byte(Mark.date);
      output.double(Date.prototype.getTime.call(object));
    } else if (kind === 'RegExp') {
      const { source, flags, lastIndex } = object as RegExp;
      output.byte(Mark.regExp);
      output.string(source);
      output.varint([...flags].reduce((bits, flag) => bits | (1 << REGEXP_FLAGS.indexOf(flag)), 0));
      if (lastIndex !== 0) names.push('lastIndex');
    } else if (kind === 'View') this.#view(object as ArrayBufferView);
    else this.#arrayBuffer(object as ArrayBuffer);
    for (const name of names) this.#amendments.push({ id, name, read: (): unknown => Reflect.get(object, name) });
  }

  #arrayBuffer(buffer: ArrayBuffer): void {
    const maxLength = maxLengthOf(buffer);
    this.#output.byte(maxLength === undefined ? Mark.arrayBuffer : Mark.resizableArrayBuffer);
    this.#output.varint(buffer.byteLength);
    if (maxLength !== undefined) this.#output.varint(maxLength);
    this.#output.bytes(bytesOf(buffer));
    this.#countUse(buffer, buffer.byteLength);
  }

  #view(view: ArrayBufferView): void {
    const output = this.#output;
    const type = VIEW_CLASSES.indexOf(classOf(view));
    if (this.#isShared(view)) {
      output.byte(Mark.sharedView);
      for (const number of [SHARED_VIEW_TYPES.charCodeAt(type), view.byteOffset, view.byteLength, 0])
        output.varint(number);
      return;
    }
    output.byte(Mark.view);
    output.varint(type);
    output.varint(view.byteLength);
    output.bytes(bytesOf(view));
    if (this.#mayShare(view)) this.#countUse(view.buffer, view.byteLength);
  }

  #isShared(view: ArrayBufferView): boolean {
    return this.#sharedBuffers.size > 0 && this.#sharedBuffers.has(view.buffer) && this.#mayShare(view);
  }

  /** Unrelated Buffers are cut from one pool, and a type's `encode` may reuse its memory, so those keep their own bytes. */
  #mayShare(view: ArrayBufferView): boolean {
    return classOf(view) !== 'Buffer' && !(this.#isTyped && this.#frames.some(({ kind }) => kind === 'Instance'));
  }

  #countUse(buffer: ArrayBufferLike, bytes: number): void {
    if (kindOf(buffer) !== 'ArrayBuffer' || maxLengthOf(buffer) !== undefined) return;
    const uses = this.#bufferUses.get(buffer) ?? { count: 0, bytes: 0 };
    this.#bufferUses.set(buffer, { count: uses.count + 1, bytes: uses.bytes + bytes });
  }

  #open(
    object: object,
    kind: WriteFrame['kind'],
    items: readonly unknown[],
    names: readonly string[],
    endMark: number,
  ): void {
    this.#frames.push({ object, kind, items, names, endMark, begun: 0 });
  }

  #end({ object, kind, items, names, endMark }: WriteFrame): void {
    this.#frames.pop();
    this.#output.byte(endMark);
    this.#output.varint(kind === 'Map' || kind === 'Set' ? items.length : names.length);
    if (kind === 'Array') this.#output.varint((object as unknown[]).length);
  }

  #unfit(value: unknown): Refusal {
    const what = Array.isArray(value) ? `an instance of ${classOf(value)}` : describe(value);
    const remedy = typeof value === 'object' ? "add its class to openCache's option types" : 'give the cache a codec';
    return new Refusal(
      `It has ${what} at ${this.#path()}, which would not come back as it is. Store plain data, or ${remedy}.`,
    );
  }

  #path(): string {
    const stepOf = ({ kind, items, names, begun }: WriteFrame): Step => {
      if (kind === 'Instance') return { code: `<${quote(names[0])}>` };
      return begun > items.length ? names[begun - 1 - items.length] : stepToItem(kind, items, begun - 1);
    };
    return showPath('value', this.#frames.map(stepOf));
  }
}
