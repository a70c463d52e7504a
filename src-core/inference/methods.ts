import { UserError } from '../contract/errors.ts'
import { type Options, valuesIn } from '../contract/option.ts'
import type { MethodInfo } from '../contract/result.ts'
import { classical } from './analytic/classical.ts'
import { cv1GStar } from './analytic/cv1-gstar.ts'
import { cv1 } from './analytic/cv1.ts'
import { cv2 } from './analytic/cv2.ts'
import { cv3Adjusted } from './analytic/cv3-adjusted.ts'
import { cv3 } from './analytic/cv3.ts'
import { hc1 } from './analytic/hc1.ts'
import { htz } from './analytic/htz.ts'
import { andrews } from './few-treated/andrews.ts'
import { conleyTaber } from './few-treated/conley-taber.ts'
import { donaldLang } from './few-treated/donald-lang.ts'
import { fermanPinto, residualBootstrap } from './few-treated/ferman-pinto.ts'
import { fermanPintoFgls } from './few-treated/fgls.ts'
import { riBeta, riT } from './few-treated/randomization.ts'
import { andersonRubin, andersonRubinWild } from './instruments/anderson-rubin.ts'
import { wre } from './instruments/wre.ts'
import { alphaOf, type Method, type TestSettings } from './method.ts'
import { pairs } from './pairs.ts'
import { clusterBootstraps } from './wild/cluster-bootstraps.ts'
import { enumeration } from './wild/enumeration.ts'
import { wr, wu } from './wild/row-bootstraps.ts'

/** Every method. One that is listed here appears in analyses, simulations and exports. */
export const METHODS: readonly Method[] = [
  classical,
  hc1,
  cv1,
  cv1GStar,
  cv2,
  cv3,
  cv3Adjusted,
  htz,
  andersonRubin,
  ...clusterBootstraps,
  enumeration,
  wr,
  wu,
  pairs,
  wre,
  andersonRubinWild,
  fermanPinto,
  fermanPintoFgls,
  residualBootstrap,
  conleyTaber,
  donaldLang,
  andrews,
  riBeta,
  riT,
]

/** Stands for whichever method the verdict picks. */
export const RECOMMENDED = 'recommended'

/** The test that other programs report, against which the rest are compared. */
export const USUAL = cv1.id

export const METHOD_INFO: MethodInfo[] = METHODS.map(({ id, label, family, explanation, source }) => ({
  id,
  label,
  family,
  explanation,
  source,
}))

const BY_ID = new Map(METHODS.map((method) => [method.id, method]))

export function methodById(id: string): Method {
  const method = BY_ID.get(id)
  if (method) return method
  throw new UserError(`There is no method "${id}".`, `Use one of: ${[...BY_ID.keys(), RECOMMENDED].join(', ')}.`)
}

/** The ids without repeats, once all are known to exist. */
export function checkMethods(ids: readonly string[]): string[] {
  return [...new Set(ids.map((id) => (id === RECOMMENDED ? id : methodById(id).id)))]
}

/** How results name a test, or whichever one is recommended. */
export function labelsOf(id: string): { label: string; shortLabel?: string } {
  if (id === RECOMMENDED) return { label: 'Recommended test' }
  const { label, wording } = methodById(id)
  const shortLabel = wording.abbreviation ?? wording.short
  return { label, ...(shortLabel && { shortLabel }) }
}

const ALL_OPTIONS: Options = Object.fromEntries(METHODS.flatMap(({ options = {} }) => Object.entries(options)))

/** The settings of a spec as the tests take them. */
export function settingsOf(
  spec: { readonly level: number } & Pick<TestSettings, 'tail' | 'draws' | 'wildWeights'>,
  purpose: TestSettings['purpose'],
): TestSettings {
  const { level, tail, draws, wildWeights } = spec
  return { alpha: alphaOf(level), tail, draws, wildWeights, options: valuesIn(ALL_OPTIONS, spec), purpose }
}
