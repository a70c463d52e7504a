import { z } from 'zod'
import { type Role, ROLES } from '../../contract/results/fields.ts'

type Schema = z.core.$ZodType

/** What becomes of a field with one role. `inner` is the schema of its entries, or else its own without the role. */
export type Rule = (value: never, inner: Schema) => unknown
export type Rules = Readonly<Record<Role, Rule>>

export const roleOf = (schema: Schema) => ROLES.get(schema)?.role

function innerOf(schema: Schema): Schema {
  if (schema instanceof z.ZodArray) return schema.element
  if (schema instanceof z.ZodRecord) return schema.valueType
  return schema instanceof z.ZodOptional || schema instanceof z.ZodNullable ? schema.unwrap() : schema
}

const holdsNoText = (schema: Schema) =>
  [z.ZodBoolean, z.ZodEnum, z.ZodLiteral, z.ZodNumber, z.ZodNever].some((kind) => schema instanceof kind)

/** The allow-list: a copy of `value` with only what its schema declares, each field as its rule gives it. */
export function copyDeclared(value: unknown, schema: Schema, rules: Rules): unknown {
  if (value === undefined || value === null) return value
  const role = roleOf(schema)
  if (role) return rules[role](value as never, innerOf(schema))
  if (schema instanceof z.ZodObject) {
    const copy: Record<string, unknown> = {}
    for (const [key, field] of Object.entries(value)) {
      const shown = Object.hasOwn(schema.shape, key)
        ? copyDeclared(field, schema.shape[key] as Schema, rules)
        : undefined
      if (shown !== undefined) copy[key] = shown
    }
    return copy
  }
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodNullable) {
    return copyDeclared(value, schema.unwrap(), rules)
  }
  if (schema instanceof z.ZodTuple) {
    return schema.def.items.map((item, place) => copyDeclared((value as unknown[])[place], item, rules))
  }
  if (schema instanceof z.ZodUnion) {
    const option = schema.options.find((candidate) => z.safeParse(candidate, value).success)
    return option && copyDeclared(value, option, rules)
  }
  return holdsNoText(schema) ? value : undefined
}

/** The paths of the fields that `copyDeclared` would drop only because nobody has said what they hold. */
export function undeclaredFields(schema: Schema, path = ''): string[] {
  const role = roleOf(schema)
  const inner = innerOf(schema)
  if (role) return role === 'withheld' || inner === schema ? [] : undeclaredFields(inner, path)
  if (schema instanceof z.ZodObject) {
    return Object.entries<Schema>(schema.shape).flatMap(([key, field]) => undeclaredFields(field, `${path}.${key}`))
  }
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodNullable) return undeclaredFields(inner, path)
  if (schema instanceof z.ZodTuple) return schema.def.items.flatMap((item) => undeclaredFields(item, path))
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => undeclaredFields(option, path))
  return holdsNoText(schema) ? [] : [path]
}
