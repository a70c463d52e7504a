import { REFERENCES } from '../contract/references.ts'
import type { SimulationResult, Verdict } from '../contract/result.ts'
import { METHODS, RECOMMENDED } from '../inference/methods.ts'
import {
  authorYear,
  availableTests,
  describeClusters,
  describeDraws,
  describeNull,
  distinct,
  effectiveClusters,
  isJoint,
  recommendedTest,
  TAIL_PHRASES,
} from './describe.ts'
import type { Disclosed } from './disclosure/disclosed.ts'
import { GRADE_CAVEATS } from './findings.ts'
import { breakdownSentences, shownTestLabel } from './effects.ts'
import { estimatorPhrase } from './estimator-words.ts'
import { countOf, formatCount, formatGStar, formatPercent, formatPInterval, formatShort, joinWords } from './format.ts'
import { modelSentences } from './model-words.ts'
import type { AnalysisItem, DescriptionItem, ReportItem } from './model.ts'
import { methodsIn } from './rates.ts'
import { leadingTest } from './tables/coefficients.ts'

/** "Webb (2013)", noting the work for the list of references. */
type Cite = (key: string) => string

/** What was done, in the words of a paper, with the works that it cites. */
export function methodsParagraph(item: Disclosed<ReportItem>): { text: string; references: string[] } {
  const cited = new Set<string>()
  const cite: Cite = (key) => {
    cited.add(REFERENCES[key].full)
    return REFERENCES[key].short
  }
  const text = sentencesFor(item, cite).filter(Boolean).join(' ')
  return { text, references: [...cited].sort() }
}

type Sentences = (string | false | undefined)[]

function sentencesFor(item: ReportItem, cite: Cite): Sentences {
  switch (item.kind) {
    case 'test':
      return [...fitSentences(item, cite), ...testSentences(item, cite), splitSentence(item)]
    case 'describe':
      return descriptionSentences(item, cite)
    case 'check':
      return [
        `To see how the tests behave in our design, we kept the regressors and the clusters and drew new errors under the null hypothesis${errorsPhrase(item.result)}.`,
        ...rateSentences(item.result, item.spec.draws, cite),
        item.result.power && 'We traced power by adding effects of increasing size to the outcome.',
      ]
    case 'placebo': {
      const { outcome, cluster, time, commonStart, aggregate, realTreatment, keepTreated } = item.spec
      const timing = time ? (commonStart ? ', from a common random start' : ', each from its own random start') : ''
      return [
        `Following ${cite('bertrand2004')} and ${cite('mackinnonWebb2017')}, we gave placebo treatments to ${joinWords(item.result.runs.map(({ treated }) => String(treated)))} of the clusters (${joinWords(cluster)})${timing}, and tested their effect on ${outcome}${aggregate ? ' in cluster-by-period means' : ''}.`,
        realTreatment &&
          (keepTreated
            ? 'The real treatment stayed in the model as a control.'
            : 'Rows that were really treated were left out.'),
        ...rateSentences(item.result, item.spec.draws, cite),
      ]
    }
    case 'simulate': {
      const { design, clusters, rows, sizes, rhoE, rhoX } = item.spec
      const source =
        { staggered: 'mackinnonWebb2018', 'two-period': 'fermanPinto2019' }[design as string] ?? 'mackinnonWebb2017'
      const regressor = design === 'continuous' ? ` and ${formatShort(rhoX)} for the regressor` : ''
      return [
        `We generated samples from the "${design}" design of ${cite(source)}, with ${countOf(clusters, 'cluster')} (sizes: ${sizes})${rows ? ` and ${countOf(rows, 'observation')}` : ''}.`,
        `The within-cluster correlation was ${formatShort(rhoE)} for the errors${regressor}.`,
        ...rateSentences(item.result, item.spec.draws, cite),
      ]
    }
    case 'experiment': {
      const { paper, exhibit, reps } = item.result
      const key = Object.keys(REFERENCES).find((key) => REFERENCES[key].short === paper)
      return [
        `We repeated the experiment of ${exhibit} in ${key ? cite(key) : paper}, with ${countOf(reps, 'replication')} for each point.`,
      ]
    }
  }
}

function fitSentences(item: AnalysisItem, cite: Cite): Sentences {
  const { result, spec } = item
  const { treatedClusters } = result.diagnostics
  const gStar = effectiveClusters(result)
  const terms = spec.regressors.length > 8 ? countOf(spec.regressors.length, 'regressor') : joinWords(spec.regressors)
  const effects =
    result.fixedEffects.length > 0
      ? `, with fixed effects for ${joinWords(result.fixedEffects.map(({ name }) => name))}`
      : ''
  const sample = result.micro
    ? `${countOf(result.n, 'cluster-by-period mean')} of ${countOf(result.micro.n, 'observation')}`
    : countOf(result.n, 'observation')
  const twoWay = result.clusterings.length > 1
  return [
    `We regress ${result.outcome} on ${terms} by ${estimatorPhrase(item, cite)}${result.weights ? `, weighted by ${result.weights}` : ''}${effects}, using ${sample}.`,
    ...modelSentences(item, cite),
    `Standard errors are clustered${twoWay ? ' in two ways,' : ''} by ${describeClusters(result)}, as in ${cite(twoWay ? 'cameron2011' : 'liangZeger1986')}.`,
    treatedClusters !== undefined &&
      treatedClusters < result.clusters &&
      `Of the ${formatCount(result.clusters)} clusters, ${formatCount(treatedClusters)} ${treatedClusters === 1 ? 'is' : 'are'} treated.`,
    gStar !== undefined &&
      `The effective number of clusters (${authorYear(cite('carter2017'))}) is ${formatGStar(gStar)}.`,
  ]
}

function testSentences({ result }: AnalysisItem, cite: Cite): Sentences {
  const tests = availableTests(result)
  const test = leadingTest(result)
  const leading = tests.find((entry) => entry[1] === test)
  if (!test || !leading) return verdictSentences(result.verdict)
  const others = tests.filter((entry) => entry !== leading).map(([id, { label }]) => [id, label] as const)
  const draws = describeDraws(test)
  const needsWebb = test.weights === 'webb' || formatPInterval(test)
  return [
    `We test the hypothesis that ${describeNull(result)} with ${nameMethod(leading[0], test.label, cite)}${draws && `, using ${draws}`}${needsWebb ? ` (${authorYear(cite('webb2013'))})` : ''}.`,
    recommendedTest(result) && 'This test was chosen from the design alone, without regard to the p-values.',
    !isJoint(result) &&
      `The p-value is ${TAIL_PHRASES[test.restrictions ? 'symmetric' : result.tail]}${test.ci ? `, and the ${formatPercent(result.level)} confidence set holds the values that the test does not reject` : ''}.`,
    result.each && 'Each coefficient is also tested on its own, with no adjustment for multiple tests.',
    others.length > 0 && `For comparison we report ${nameMethods(others, cite)}.`,
    ...(result.breakdown
      ? breakdownSentences(result, nameMethod(result.breakdown.method, shownTestLabel(result) ?? '', cite))
      : []),
    ...verdictSentences(result.verdict),
  ]
}

function splitSentence({ result: { splitBy, difference } }: AnalysisItem): Sentences[number] {
  const compared =
    difference && 'tests' in difference
      ? ', and test that the effects are equal in one model that interacts every regressor and fixed effect with the groups'
      : ''
  return splitBy && `We repeat the analysis in each group of ${splitBy}${compared}.`
}

function descriptionSentences({ result }: DescriptionItem, cite: Cite): Sentences {
  const { n, by, weights, strata, balance = [] } = result
  const methods = new Map(
    balance.flatMap(({ method, tests }) => (method && tests ? [[method, tests[method].label]] : [])),
  )
  const effects = strata.length > 0 ? `, with fixed effects for ${joinWords(strata)}` : ''
  return [
    `We report means and standard deviations of ${countOf(n, 'observation')}${weights ? `, weighted by ${weights}` : ''}.`,
    methods.size > 0 &&
      `To test balance we regress each variable on the groups of ${by}${effects}, clustering by ${describeClusters(result)}, and use ${nameMethods([...methods], cite)}.`,
  ]
}

function verdictSentences({ grade, findings = [], accepted = [], verification }: Verdict): Sentences {
  const usual = verification?.usualRate
  return [
    verification &&
      `In ${countOf(verification.reps, 'simulated sample')} on our design with no true effect, the recommended test rejected ${formatPercent(verification.rate, 1)} of the time${usual === undefined ? '' : `, and the usual clustered t test ${formatPercent(usual, 1)}`}.`,
    accepted.length > 0 &&
      `The review of the design raised ${countOf(accepted.length, 'point')}, which we accept as intended.`,
    // The grade is then that of the study, and says nothing against the test.
    findings.length > 0
      ? `[Not ready to report: the review of the design has ${countOf(findings.length, 'finding')} to settle.]`
      : GRADE_CAVEATS[grade],
  ]
}

/** "the unrestricted wild cluster bootstrap (WCU; Webb 2013)". */
function nameMethod(id: string, label: string, cite: Cite): string {
  const method = METHODS.find((known) => known.id === id)
  if (!method) return id === RECOMMENDED ? 'the test recommended for each design' : `the test "${label}"`
  const { phrase, abbreviation, uncited } = method.wording
  const source = uncited ? undefined : method.source
  const details = [abbreviation, source && authorYear(cite(source.reference))].filter(Boolean)
  return details.length > 0 ? `${phrase} (${details.join('; ')})` : phrase
}

function nameMethods(methods: readonly (readonly [id: string, label: string])[], cite: Cite): string {
  return joinWords(methods.map(([id, label]) => nameMethod(id, label, cite)))
}

function errorsPhrase({ errors }: SimulationResult): string {
  if (!errors) return ''
  const serial =
    errors.serial === undefined
      ? ''
      : ` and cluster-by-period shocks with first-order correlation ${formatShort(errors.serial, 3)}`
  return `, with within-cluster correlation ${formatShort(errors.rhoE, 3)}${serial}`
}

function rateSentences({ runs, alpha, effect, stopped }: SimulationResult, draws: number, cite: Cite): Sentences {
  const counts = distinct(runs.map(({ reps }) => reps)).sort((a, b) => a - b)
  return [
    effect !== 0 && `A true effect of ${formatShort(effect)} was added to the outcome.`,
    `We recorded how often each test rejects at the ${formatPercent(alpha)} level in ${counts.map(formatCount).join(' or ')} replications, with up to ${countOf(draws, 'draw')} for each bootstrap.`,
    stopped && 'The run was stopped before all its replications were done.',
    `The tests are ${nameMethods(methodsIn(runs), cite)}.`,
  ]
}
