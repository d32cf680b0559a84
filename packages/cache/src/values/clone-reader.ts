import { CLONE_VERSION, Mark, REGEXP_FLAGS, SHARED_VIEW_TYPES } from './clone-format.ts';
import { CloneInput, damaged } from './clone-input.ts';
import { ERROR_CLASSES, VIEW_CLASSES } from './kinds.ts';

/** Makes an instance of the type that was stored under `name`. */
export type Revive = (name: string, data: unknown) => unknown;

/**
 * The value of the clone that follows the first byte. It shares no memory with `bytes`. Classes are looked up when they
 * are needed, so that the objects are the caller's own, also under a test runner or fake timers.
 */
export function readClone(bytes: Buffer, revive: Revive): unknown {
  if (bytes[1] === Mark.version && bytes[2] === CLONE_VERSION)
    return new CloneReader(new CloneInput(bytes, 3), revive).read();
  // Varve 0.1 stored whatever its runtime's `v8.serialize` gave, and only such a runtime can read another version.
  const v8 = process.getBuiltinModule?.('node:v8');
  if (!v8) throw damaged('this runtime cannot read its format');
  return v8.deserialize(Buffer.from(new Uint8Array(bytes.subarray(1)).buffer));
}

/** An object whose members are being read. */
interface ReadFrame {
  readonly object: object;
  readonly endMark: number;
  /** How many members come first and are special: an array's elements, or an Error's properties that are hidden. */
  readonly leading: number;
  /** How many members have been begun. */
  begun: number;
  /** A Map's key whose value comes next. */
  key: unknown;
}

type ViewClass = (new (buffer: ArrayBuffer, offset: number, length: number) => object) & { BYTES_PER_ELEMENT?: number };

/** Holds an instance's number while its data is being read. */
const UNFINISHED = {};

class CloneReader {
  readonly #input: CloneInput;
  readonly #revive: Revive;
  readonly #frames: ReadFrame[] = [];
  /** The objects read so far, indexed by the numbers that references use. */
  readonly #objects: object[] = [];

  constructor(input: CloneInput, revive: Revive) {
    this.#input = input;
    this.#revive = revive;
  }

  /** Reads a value, and then its amendments up to `endMark` or the end of the clone. */
  read(endMark?: number): unknown {
    const input = this.#input;
    const root = this.#whole();
    while (input.peek() !== endMark) {
      const mark = input.mark();
      if (mark === Mark.prototype) Object.setPrototypeOf(this.#referenced(), this.#whole() as object | null);
      else if (mark === Mark.property) define(this.#referenced(), input.name(), this.#whole(), true);
      else throw damaged(`it has the unknown amendment ${mark}`);
    }
    return root;
  }

  #whole(): unknown {
    const frames = this.#frames;
    const depth = frames.length;
    const root = this.#begin();
    while (frames.length > depth) this.#continue(frames[frames.length - 1]);
    return root;
  }

  /** Reads one member of an object, or its end. */
  #continue(frame: ReadFrame): void {
    const input = this.#input;
    const { object, endMark } = frame;
    const index = frame.begun++;
    const next = input.peek();
    if (index < frame.leading) {
      if (endMark !== Mark.denseArrayEnd) define(object, input.name(), this.#begin(), false);
      else if (next !== Mark.hole) (object as unknown[]).push(this.#begin());
      else {
        input.mark();
        (object as unknown[]).length++;
      }
    } else if (next === endMark) this.#end(frame, index);
    else if (endMark === Mark.setEnd) (object as Set<unknown>).add(this.#begin());
    else if (endMark !== Mark.mapEnd) {
      const name = input.name();
      // Assignment is much quicker, but it would run a setter that the object inherits, such as `__proto__`.
      if (name in object) define(object, name, this.#begin(), true);
      else (object as Record<string, unknown>)[name] = this.#begin();
    } else if (index % 2 === 0) frame.key = this.#begin();
    else (object as Map<unknown, unknown>).set(frame.key, this.#begin());
  }

  #end({ endMark, leading }: ReadFrame, members: number): void {
    const input = this.#input;
    this.#frames.pop();
    input.mark();
    if (input.varint() !== (endMark === Mark.denseArrayEnd ? members - leading : members))
      throw damaged('a count is wrong');
    if (endMark === Mark.denseArrayEnd || endMark === Mark.sparseArrayEnd) input.varint();
  }

  /** Reads a value, except for its members, for which it leaves a frame. */
  #begin(): unknown {
    const input = this.#input;
    const mark = input.mark();
    switch (mark) {
      case Mark.object:
        return this.#open({}, Mark.objectEnd);
      case Mark.denseArray:
        return this.#open([], Mark.denseArrayEnd, input.varint());
      case Mark.sparseArray:
        return this.#open(new Array(input.varint()), Mark.sparseArrayEnd);
      case Mark.map:
        return this.#open(new Map(), Mark.mapEnd);
      case Mark.set:
        return this.#open(new Set(), Mark.setEnd);
      case Mark.error:
        return this.#open(blankError(input.string()), Mark.objectEnd, input.varint());
      case Mark.url:
        return this.#open(new URL(input.string()), Mark.objectEnd);
      case Mark.instance:
        return this.#instance();
      case Mark.date:
        return this.#numbered(new Date(input.double()));
      case Mark.regExp:
        return this.#numbered(new RegExp(input.string(), flagsOf(input.varint())));
      case Mark.view:
        return this.#numbered(this.#view());
      case Mark.arrayBuffer:
      case Mark.resizableArrayBuffer:
        return this.#orItsView(this.#numbered(this.#arrayBuffer(mark)));
      case Mark.reference:
        return this.#orItsView(this.#referenced());
      default:
        return input.primitive(mark);
    }
  }

  /** An instance is numbered before the objects in its data, although it is made after them. */
  #instance(): unknown {
    const id = this.#objects.push(UNFINISHED) - 1;
    const instance = this.#revive(this.#input.string(), this.read(Mark.objectEnd));
    this.#input.mark();
    this.#objects[id] = instance as object;
    return instance;
  }

  #numbered(object: object): object {
    this.#objects.push(object);
    return object;
  }

  #open(object: object, endMark: number, leading = 0): object {
    this.#frames.push({ object, endMark, leading, begun: 0, key: undefined });
    return this.#numbered(object);
  }

  #referenced(): object {
    const id = this.#input.varint();
    if (id >= this.#objects.length || this.#objects[id] === UNFINISHED) throw damaged('a reference leads nowhere');
    return this.#objects[id];
  }

  #arrayBuffer(mark: number): ArrayBuffer {
    const length = this.#input.varint();
    const options = mark === Mark.resizableArrayBuffer ? { maxByteLength: this.#input.varint() } : undefined;
    return bufferWith(this.#input.bytes(length), options);
  }

  #view(): object {
    const name = VIEW_CLASSES[this.#input.varint()];
    const bytes = this.#input.bytes(this.#input.varint());
    return name === 'Buffer' ? Buffer.from(bytes) : viewOf(name, bufferWith(bytes), 0, bytes.length);
  }

  /** An ArrayBuffer may be there only for the sake of a shared view that follows it. */
  #orItsView(object: object): object {
    const input = this.#input;
    if (input.peek() !== Mark.sharedView) return object;
    input.mark();
    const name = VIEW_CLASSES[SHARED_VIEW_TYPES.indexOf(String.fromCharCode(input.varint()))];
    const [offset, length, flags] = [input.varint(), input.varint(), input.varint()];
    if (flags !== 0) throw damaged('a view has unknown flags');
    return this.#numbered(viewOf(name, object as ArrayBuffer, offset, length));
  }
}

/** Defines a property. A property that exists already, such as a RegExp's `lastIndex`, keeps its attributes. */
function define(object: object, name: string, value: unknown, enumerable: boolean): void {
  const attributes = Object.hasOwn(object, name) ? {} : { enumerable, writable: true, configurable: true };
  Object.defineProperty(object, name, { value, ...attributes });
}

function flagsOf(bits: number): string {
  return [...REGEXP_FLAGS].filter((_, bit) => bits & (1 << bit)).join('');
}

function bufferWith(bytes: Uint8Array, options?: { maxByteLength: number }): ArrayBuffer {
  const buffer: ArrayBuffer = Reflect.construct(ArrayBuffer, [bytes.length, options]);
  new Uint8Array(buffer).set(bytes);
  return buffer;
}

function viewOf(name: string | undefined, buffer: ArrayBuffer, offset: number, byteLength: number): object {
  const View: ViewClass | undefined = name && Reflect.get(globalThis, name);
  if (!View) throw new RangeError(`It holds a ${name ?? 'kind of view'} that this runtime does not have.`);
  return new View(buffer, offset, byteLength / (View.BYTES_PER_ELEMENT ?? 1));
}

/** An error with no properties of its own, not even a stack. */
function blankError(name: string): Error {
  if (!ERROR_CLASSES.includes(name)) throw damaged('an error has an unknown class');
  const error: Error = Reflect.construct(Reflect.get(globalThis, name), name === 'AggregateError' ? [[]] : []);
  for (const own of Object.getOwnPropertyNames(error)) Reflect.deleteProperty(error, own);
  return error;
}
