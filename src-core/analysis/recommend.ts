import { type Message, message } from '../contract/message.ts'
import type { Grade } from '../contract/result.ts'
import type { CoreVerdict, CoreVerification } from '../contract/results/diagnostics.ts'
import type { DesignFacts } from '../diagnostics/facts.ts'
import { type Choice, worstOf } from '../diagnostics/grades.ts'
import { refutation, type UnevenResiduals } from '../diagnostics/residual-spread.ts'
import type { Assessed, Estimator, Examined } from '../estimators/estimator.ts'
import { isOffered } from '../inference/method.ts'
import { checkMethods, methodById, METHODS, RECOMMENDED } from '../inference/methods.ts'
import type { Categories } from '../model/categories.ts'
import type { Finding } from '../review/finding.ts'
import { reviewSettings, reviewStudy } from '../review/review.ts'
import type { AnalysisSpec } from '../spec/specs.ts'
import type { Fitted } from './fit.ts'

/** What a simulation on the user's design made of the rules' choice. */
export interface Measurement extends Pick<Choice, 'method' | 'grade'> {
  readonly verification?: CoreVerification
  readonly reasons: Message[]
}

export type Measure = (examined: Examined, choice: Choice) => Measurement

const NOT_MEASURED = message`The test has not been measured on this design, because the findings come first.`

function assumptionsOf(method: string, measured: boolean, grade: Grade): Message {
  const own = methodById(method).assumes ?? message`no cluster has far noisier errors than the rest`
  const isGraded = grade !== 'ungraded'
  const basis = measured || !isGraded ? '' : ' It rests on simulations of other designs; verifying it measures yours.'
  return message`The ${isGraded ? 'grade' : 'test'} assumes that the model identifies the effect, that different clusters have independent errors, and that ${own}.${basis}`
}

/** The verdict of the rules. `uneven` is the one thing about the outcome that it knows. */
export function recommend(
  estimator: Estimator,
  facts: DesignFacts,
  clusters: Categories,
  uneven?: UnevenResiduals,
): CoreVerdict {
  const { method, grade, slower } = estimator.choose(facts)
  const refuted = uneven && refutation(uneven, methodById(method), facts)
  return {
    method,
    label: methodById(method).label,
    grade: worstOf(grade, refuted ? 'unreliable' : uneven ? 'caution' : 'reliable'),
    reasons: [...estimator.explain(facts, clusters), ...(uneven ? [uneven.reason] : []), ...(refuted ? [refuted] : [])],
    assumes: assumptionsOf(method, false, grade),
    ...(slower && { slower }),
  }
}

function measured(verdict: CoreVerdict, { method, grade, verification, reasons }: Measurement): CoreVerdict {
  const kept = worstOf(verdict.grade, grade)
  return {
    method,
    label: methodById(method).label,
    grade: kept,
    // The rules' reasons speak for their own test and grade.
    reasons: [...reasons, ...(verdict.grade === 'reliable' && kept !== 'reliable' ? [] : verdict.reasons)],
    assumes: assumptionsOf(method, verification !== undefined, kept),
    ...(verification && { verification }),
    ...(verdict.slower && { slower: verdict.slower }),
  }
}

function withFindings(verdict: CoreVerdict, open: Finding[], accepted: Finding[]): CoreVerdict {
  const grade = worstOf(verdict.grade, ...open.map(({ ceiling }) => ceiling))
  const shown = ({ id, message, fix, offer }: Finding) => ({ id, message, fix, ...(offer && { offer }) })
  const heldBack = message`The design has enough clusters for this test, but that cannot make up for the ${open.length === 1 ? 'finding' : 'findings'} above.`
  return {
    ...verdict,
    grade,
    reasons:
      verdict.grade === 'reliable' && open.length > 0
        ? [verdict.verification?.summary ?? [], heldBack].flat()
        : verdict.reasons,
    findings: open.map(shown),
    ...(accepted.length > 0 && { accepted: accepted.map(({ id, message }) => ({ id, message })) }),
  }
}

/** The verdict on a study: the rules, then the measurement if there is one, then the findings of the review. */
export function verdictOn(fitted: Fitted, examined: Examined, spec: AnalysisSpec, measure?: Measure): CoreVerdict {
  const { estimator, problem, model } = fitted
  const facts = { ...examined.facts(), oneSided: spec.tail === 'upper' || spec.tail === 'lower' }
  const ruled = recommend(estimator, facts, examined.estimate.clusters, examined.unevenResiduals())
  const review = reviewStudy(model.reviewed ?? problem, spec)
  const isOpen = ({ id }: Finding): boolean => !spec.accept?.includes(id)
  const findingsFor = ({ method, grade }: CoreVerdict): Finding[] =>
    [...review.findings, ...reviewSettings(review, { method: methodById(method), grade, facts }, spec)].filter(
      ({ id }) => !estimator.immuneTo?.includes(id),
    )
  // A rate measured on the wrong clusters, or with void settings, would only reassure.
  const mayMeasure = !findingsFor(ruled).some((finding) => isOpen(finding) && !finding.leavesTestSound)
  const verdict = measure && mayMeasure ? measured(ruled, measure(examined, estimator.choose(facts))) : ruled
  const findings = findingsFor(verdict)
  const reviewed = withFindings(
    verdict,
    findings.filter(isOpen),
    findings.filter((finding) => !isOpen(finding)),
  )
  return {
    ...reviewed,
    reasons: [...reviewed.reasons, ...(measure && !mayMeasure ? [NOT_MEASURED] : []), ...review.limits],
  }
}

/** The methods asked for, or else those that suit the design and the estimator. */
export function methodsFor(
  asked: readonly string[] | undefined,
  estimator: Estimator,
  assessed: Assessed,
  verdict: CoreVerdict,
  simulated = false,
): string[] {
  const suited = () =>
    METHODS.filter((method) => isOffered(method, assessed.estimate) && method.suits?.(assessed.facts())).map(
      ({ id }) => id,
    )
  const usual = () =>
    (estimator.usualTests?.(assessed.facts(), simulated) ?? suited()).filter(
      (id) => !verdict.slower || methodById(id).family !== 'bootstrap',
    )
  const ids = asked ?? [...usual(), RECOMMENDED]
  return checkMethods(ids.map((id) => (id === RECOMMENDED ? verdict.method : id)))
}
