// What the review of a study found, in the words of reports.
import type { Verdict } from '../contract/result.ts'

export function acceptedFindings({ accepted = [] }: Verdict): string[] {
  return accepted.map(({ message }) => `Accepted by the author as intended: ${message}`)
}

/** For the foot of a table, which may be all that a reader sees. */
export function findingNotes(verdict: Verdict): string[] {
  const open = (verdict.findings ?? []).map(({ message }) => `Unsettled: ${message}`)
  return [...open, ...acceptedFindings(verdict)]
}
