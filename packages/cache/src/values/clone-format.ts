// A clone is how the default codec stores a value that JSON would not give back. docs/formats.md describes it.
//
// It is version 15 of V8's serialization format, because Varve 0.1 reads that with `v8.deserialize` and removes any
// entry that it cannot read. Varve writes and reads the format itself. So it is the same on every runtime, objects are
// made in the caller's realm, and only instances of a `ValueType` nest on the call stack.
//
// What V8's format cannot say follows the value as amendments, which V8 does not look at.

/** Each object and each array is a level. So is an instance of a `ValueType`, apart from its data. */
export const MAX_DEPTH = 2400;

export const CLONE_VERSION = 15;

/** The byte that begins or ends each part of a clone. */
export const Mark = {
  version: 0xff,
  padding: 0x00,
  undefined: 0x5f,
  null: 0x30,
  true: 0x54,
  false: 0x46,
  int32: 0x49,
  uint32: 0x55,
  double: 0x4e,
  bigint: 0x5a,
  latin1: 0x22,
  utf8: 0x53,
  utf16: 0x63,
  /** An object that has occurred before. Objects are numbered from 0, in the order in which they begin. */
  reference: 0x5e,
  object: 0x6f,
  objectEnd: 0x7b,
  denseArray: 0x41,
  denseArrayEnd: 0x24,
  hole: 0x2d,
  sparseArray: 0x61,
  sparseArrayEnd: 0x40,
  map: 0x3b,
  mapEnd: 0x3a,
  set: 0x27,
  setEnd: 0x2c,
  date: 0x44,
  regExp: 0x52,
  arrayBuffer: 0x42,
  resizableArrayBuffer: 0x7e,
  /** A view with bytes of its own, as Node writes it. */
  view: 0x5c,
  /** A view of the ArrayBuffer that comes just before. */
  sharedView: 0x56,

  // The rest are Varve's own.
  /** An Error: its class name, a varint count of properties that are not enumerable, then as an object, those first. */
  error: 0x45,
  /** A URL: its text, then as an object. */
  url: 0x4c,
  /** An instance of a `ValueType`: the type's name, the data, the data's amendments, and `objectEnd`. */
  instance: 0x4b,
  /** An amendment: an object's number as a varint, and the name and value of a property that it has too. */
  property: 0x50,
  /** An amendment: an object's number as a varint, and its prototype. */
  prototype: 0x51,
} as const;

/** The type of a shared view, for each of `VIEW_CLASSES`. A Buffer is never one. */
export const SHARED_VIEW_TYPES = 'bBCwWdDfF? qQh';

/** A RegExp's flags, from the lowest bit up. */
export const REGEXP_FLAGS = 'gimyusldv';
