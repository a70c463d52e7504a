import { failureOf, FailureError } from './engine-api.ts'
import type { Failure } from '../contract/errors.ts'

/** The answer to every call. Errors do not survive a port, so they travel as data. */
export type Reply<Value = unknown> = { readonly value: Value } | { readonly failure: Failure }

export async function replyOf<Value>(work: () => Value | Promise<Value>): Promise<Reply<Value>> {
  try {
    return { value: await work() }
  } catch (error) {
    return { failure: failureOf(error) }
  }
}

export function valueOfReply<Value>(reply: Reply<Value>): Value {
  if ('failure' in reply) throw new FailureError(reply.failure)
  return reply.value
}

/** JSON loses these, and an infinite statistic that came back as null would read as a different answer. */
const SPECIAL: Readonly<Record<string, number | undefined>> = {
  NaN: NaN,
  Infinity: Infinity,
  '-Infinity': -Infinity,
  undefined: undefined,
}
const TAG = '\u0000'
const ESCAPED_TAG = JSON.stringify(TAG)
const LENGTH_BYTES = 4

type Tagged = Record<typeof TAG, string | [start: number, end: number]>

function isTagged(value: unknown): value is Tagged {
  return typeof value === 'object' && value !== null && TAG in value
}

export function toJson(value: unknown, attach?: (bytes: Uint8Array) => [number, number]): string {
  return JSON.stringify(value, function (this: Record<string, unknown>, key, item: unknown) {
    if (typeof item === 'number') return Number.isFinite(item) ? item : { [TAG]: String(item) }
    if (item === undefined) return Array.isArray(this) ? { [TAG]: 'undefined' } : item
    const original = this[key]
    return attach && original instanceof Uint8Array ? { [TAG]: attach(original) } : item
  })
}

export function fromJson(text: string, attached: Uint8Array = new Uint8Array()): unknown {
  if (!text.includes(ESCAPED_TAG)) return JSON.parse(text)
  return JSON.parse(text, (_key, item: unknown) => {
    if (!isTagged(item)) return item
    const tag = item[TAG]
    if (Array.isArray(tag)) return attached.subarray(...tag)
    return Object.hasOwn(SPECIAL, tag) ? SPECIAL[tag] : item
  })
}

/** Plain data as bytes: the length of the JSON, the JSON, then any byte arrays that it refers to. */
export function encode(value: unknown): Uint8Array<ArrayBuffer> {
  const attachments: Uint8Array[] = []
  let attachedBytes = 0
  const json = new TextEncoder().encode(
    toJson(value, (bytes) => {
      attachments.push(bytes)
      attachedBytes += bytes.length
      return [attachedBytes - bytes.length, attachedBytes]
    }),
  )
  const message = new Uint8Array(LENGTH_BYTES + json.length + attachedBytes)
  new DataView(message.buffer).setUint32(0, json.length, true)
  let offset = LENGTH_BYTES
  for (const part of [json, ...attachments]) {
    message.set(part, offset)
    offset += part.length
  }
  return message
}

export function decode(message: Uint8Array): unknown {
  const end = LENGTH_BYTES + new DataView(message.buffer, message.byteOffset, message.length).getUint32(0, true)
  return fromJson(new TextDecoder().decode(message.subarray(LENGTH_BYTES, end)), message.subarray(end))
}
