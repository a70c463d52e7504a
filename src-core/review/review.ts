// Looks at the study around a test: its clusters, its panel and its settings. It never looks at the outcome.
import { column, count, type Message, message } from '../contract/message.ts'
import type { Grade } from '../contract/result.ts'
import { quoteName } from '../data/table.ts'
import type { DesignFacts } from '../diagnostics/facts.ts'
import { FEW_TREATED, FEWEST_CLUSTERS } from '../diagnostics/verdict-rules.ts'
import { estimatorIdOf } from '../estimators/info.ts'
import { framedOf } from '../estimators/least-squares/fit.ts'
import type { Method } from '../inference/method.ts'
import type { Problem } from '../model/problem.ts'
import { coefficientName } from '../model/tested.ts'
import { sum } from '../numerics/vectors.ts'
import type { AnalysisSpec } from '../spec/specs.ts'
import { clusterFindings } from './cluster-findings.ts'
import type { Finding } from './finding.ts'
import { findPanel, type Panel } from './panel.ts'
import { panelFindings } from './panel-findings.ts'
import { drawnByOtherGroups, fewDraws, missingSizes, oddWeights } from './settings-findings.ts'
import { type Study, studyOf } from './study.ts'

export interface Review {
  readonly study: Study
  readonly panel?: Panel
  readonly findings: Finding[]
  /** What the review could not look at. */
  readonly limits: Message[]
}

function reviewAnew(problem: Problem, spec: AnalysisSpec): Review {
  const { sample, asked } = problem
  const { regressions, time } = framedOf(problem)
  const tested = asked.map((index) => sample.regressors[index])
  const study = studyOf(sample, tested, time)
  const name = tested.length === 1 ? message`"${coefficientName(tested[0])}"` : message`what is tested`
  const panel = asked.length === 1 ? findPanel(study, regressions[spec.feDof](), asked[0]) : undefined
  const limit = message`The data are so large that ${count(study.unsearched)} columns were not searched for the level at which ${name} is assigned.`
  // The level of clustering is tested for least squares only.
  const isLeastSquares = (estimatorIdOf(spec) ?? 'least-squares') === 'least-squares'
  const ofClusters = clusterFindings(study, name).map((found) =>
    isLeastSquares ? found : { ...found, offer: undefined },
  )
  return {
    study,
    panel,
    findings: [...ofClusters, ...(panel ? panelFindings(panel, spec, name) : [])],
    limits: study.unsearched > 0 ? [limit] : [],
  }
}

const reviews = new WeakMap<Problem, Review>()

/** What is wrong with the study whichever test is used. A problem is reviewed once, as its model's fields cannot change. */
export function reviewStudy(problem: Problem, spec: AnalysisSpec): Review {
  const review = reviews.get(problem) ?? reviewAnew(problem, spec)
  reviews.set(problem, review)
  return review
}

/** With few treated clusters the one sound test needs the time variable, which the model does not show. */
function timeNotGiven({ study, panel }: Review, facts: DesignFacts): Finding[] {
  if (!panel?.treatment || study.time || panel.frame.cluster.name !== study.sample.cluster.name) return []
  const { kind, switches } = panel.treatment
  const isFew = sum(switches) <= FEW_TREATED && facts.clusters >= FEWEST_CLUSTERS && !facts.twoWay
  if (!isFew || (kind !== 'common-start' && kind !== 'staggered')) return []
  const { name } = panel.frame.period
  return [
    {
      id: 'no-time',
      ceiling: 'unreliable',
      message: message`The treatment starts at a date in "${column(name)}", and few clusters are treated. The tests made for that need to know which column is time.`,
      fix: { label: message`Use ${column(name)} as time`, changes: { time: quoteName(name) } },
    },
  ]
}

interface Recommendation {
  readonly method: Method
  readonly grade: Grade
  readonly facts: DesignFacts
}

/** The settings that void the grade of the recommended test, and what that test lacks. */
export function reviewSettings(
  review: Review,
  { method, grade, facts }: Recommendation,
  spec: AnalysisSpec,
): Finding[] {
  const isWild = method.options !== undefined && 'drawBy' in method.options
  if (grade === 'unreliable') return review.findings.length === 0 ? timeNotGiven(review, facts) : []
  return [
    ...(method.family === 'analytic' ? [] : fewDraws(spec)),
    ...(isWild ? [...oddWeights(spec, facts), ...drawnByOtherGroups(review.study)] : []),
    ...(method.needs.includes('contrasts') && facts.sizesUnknown ? missingSizes(review.study) : []),
  ]
}
