import { message } from '../../contract/message.ts'
import type { DesignFacts } from '../../diagnostics/facts.ts'
import type { Capabilities } from '../estimate.ts'
import type { Method, TestAnswer, TestRequest } from '../method.ts'
import { FERMAN_PINTO } from '../options.ts'
import { donorBootstrap } from './donor-bootstrap.ts'

const MOST_TREATED = 10

export function comparesFewTreated({ minority, noComparison }: DesignFacts): boolean {
  return minority !== undefined && minority.count <= MOST_TREATED && !noComparison
}

function test(from: Pick<Capabilities, 'contrasts'>, request: TestRequest, corrected: boolean): TestAnswer {
  const model = from.contrasts(corrected)
  return 'unavailable' in model ? model : donorBootstrap(request, model, request.estimate.values[0], corrected)
}

export const fermanPinto: Method<'contrasts'> = {
  id: 'ferman-pinto',
  label: 'Ferman-Pinto',
  wording: { phrase: 'the Ferman-Pinto test' },
  family: 'few-treated',
  explanation:
    "Compares the treated groups' before-after change with the changes seen in all groups, after allowing for small groups being noisier. Made for one or a few treated groups and about 20 or more others.",
  source: { reference: 'fermanPinto2019', at: 'section II.C' },
  needs: ['contrasts'],
  options: FERMAN_PINTO.options,
  suits: comparesFewTreated,
  assumes: message`the treated clusters' chance changes are like those of other clusters of their size`,
  test: (from, request) => test(from, request, true),
}

export const residualBootstrap: Method<'contrasts'> = {
  id: 'residual',
  label: 'Residual bootstrap, uncorrected',
  wording: { phrase: 'the uncorrected residual bootstrap', short: 'Residual bootstrap (uncorrected)' },
  family: 'few-treated',
  explanation:
    'Ferman-Pinto without the allowance for group size. It rejects too often when the treated groups are small and too seldom when they are large.',
  source: { reference: 'fermanPinto2019', at: 'section II.A' },
  needs: ['contrasts'],
  suits: comparesFewTreated,
  test: (from, request) => test(from, request, false),
}
