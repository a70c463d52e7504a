import { z } from 'zod'

/** The control that the window shows. It also says how the command line reads the flag's value. */
export type Control =
  | { readonly kind: 'switch'; readonly hint?: string }
  | {
      readonly kind: 'number'
      readonly placeholder: string
      readonly min?: number
      readonly max?: number
      readonly whole?: boolean
    }
  | {
      readonly kind: 'choice'
      readonly choices: readonly (readonly [value: string, label: string])[]
      /** The name of making no choice. Without it, the first is the default. */
      readonly none?: string
    }
  | { readonly kind: 'text'; readonly placeholder: string }
  | { readonly kind: 'column' | 'columns'; readonly placeholder: string; readonly numeric?: boolean }

/**
 * A setting that an estimator or a test declares. Its key is its field in the spec and, in kebab case, its flag.
 * The flag, the reproducing command, the fit's cache key and the window's control all follow from this.
 */
export interface Option<Schema extends z.ZodType = z.ZodType> {
  readonly schema: Schema
  readonly label: string
  /** For `--help`. */
  readonly help: string
  readonly control: Control
  /** Set where the option changes only a test, so that the fitted model can be kept. */
  readonly keepsFit?: boolean
}

export type Options = Readonly<Record<string, Option>>

/** Options under the heading that they have in the window. */
export interface OptionGroup<Declared extends Options = Options> {
  readonly title: string
  readonly options: Declared
}

export type ShapeOf<Declared extends Options> = { [Key in keyof Declared]: Declared[Key]['schema'] }
export type ValuesOf<Declared extends Options> = z.output<z.ZodObject<ShapeOf<Declared>>>

export function shapeOf<Declared extends Options>(options: Declared): ShapeOf<Declared> {
  return Object.fromEntries(Object.entries(options).map(([key, { schema }]) => [key, schema])) as ShapeOf<Declared>
}

/** The declared options' values in a spec, with defaults for those that it lacks. */
export function valuesIn<Declared extends Options>(options: Declared, spec: object): ValuesOf<Declared> {
  return z.object(shapeOf(options)).parse(spec)
}
