// What the review of a study found, in the words of reports.
import type { Grade, Verdict } from '../contract/result.ts'
import type { FindingId } from '../contract/spec.ts'

/** What each finding means for someone who reads the table and cannot change the analysis. */
const CAVEATS: Readonly<Partial<Record<FindingId, string>>> = {
  'not-a-grouping': 'The clusters may not be groups of related observations, so p-values may be too small.',
  'assignment-level': 'The regressor is assigned at another level than the clusters, so p-values may be too small.',
  'missing-effects': 'The model lacks unit or period fixed effects, so the estimate may reflect other differences.',
  'negative-weights': 'Treatment starts at different dates, so the estimate may be biased if effects differ.',
  'no-time': 'Few clusters are treated and the test does not use the timing, so p-values are only indicative.',
  'cell-size': 'The test does not allow for the number of individuals behind each observation.',
  'few-draws': 'The p-values rest on few draws.',
  'wild-weights': 'The bootstrap weights are not those best suited to this number of clusters.',
  'draw-by': 'Bootstrap weights are not drawn by cluster, so the test may not keep its level.',
}

export const GRADE_CAVEATS: Readonly<Partial<Record<Grade, string>>> = {
  caution: 'With this design the test may reject somewhat more or less often than it should.',
  unreliable: 'With this design no test is known to be reliable, so the p-values are only indicative.',
  ungraded: 'The accuracy of the test has not been established for this kind of design.',
}

export function acceptedFindings({ accepted = [] }: Verdict): string[] {
  return accepted.map(({ message }) => `Accepted by the author as intended: ${message}`)
}

/** In full, for a spreadsheet. */
export function findingNotes(verdict: Verdict): string[] {
  const open = (verdict.findings ?? []).map(({ message }) => `Unsettled: ${message}`)
  return [...open, ...acceptedFindings(verdict)]
}

/** For the foot of a table, which may be all that a reader sees. */
export function findingCaveats({ findings = [], accepted = [] }: Verdict): string[] {
  return [
    ...findings.map(({ id, message }) => `Caution: ${CAVEATS[id] ?? message}`),
    ...accepted.map(({ id, message }) => CAVEATS[id] ?? message),
  ]
}

/** The grade is that of the study while a finding is open, and then says nothing against the test. */
export function gradeCaveats({ grade, findings = [] }: Verdict): string[] {
  const caveat = findings.length === 0 && GRADE_CAVEATS[grade]
  return caveat ? [caveat] : []
}

export function caveatsOf(verdict: Verdict): string[] {
  return [...gradeCaveats(verdict), ...findingCaveats(verdict)]
}
