import { ESTIMATOR_INFO } from '../../src-core/estimators/info.ts'
import { continuous, earnings, instrumented, matched, panel, regressorNames } from './data.ts'

export const DATA = {
  small: () => continuous(2000, 50, 1),
  wide: () => continuous(1e6, 1000, 10),
  earnings: () => earnings(547_518),
  'earnings-x10': () => earnings(5_475_180),
  people: () => panel(100_000, 5),
  states: () => panel(50, 40),
  matched: () => matched(50_000),
  'matched-x10': () => matched(500_000),
  'matched-in-a-line': () => matched(50_000, 2),
  instrumented: () => instrumented(200_000),
}

const LAB_REPS = 100_000
const CONTROLS = ['age', 'age2', 'ed1', 'ed2', 'ed3', 'ed4']
const STATES = { outcome: 'y', fixedEffects: ['state', 'year'], cluster: ['state'] }
const EARNINGS = { ...STATES, regressors: ['treat', ...CONTROLS], param: ['treat'] }
const onX = (count, cluster) => ({ outcome: 'y', regressors: regressorNames(count), param: ['x1'], cluster: [cluster] })
const MATCHED = { ...onX(2, 'region'), fixedEffects: ['worker', 'firm', 'year'] }
const wcr = (draws) => ({ methods: ['wcr'], draws })
const CV1 = { methods: ['cv1'] }
const LAB = { design: 'continuous', clusters: 50, rows: 2000, sizes: 'gamma=4', methods: ['wcr'], reps: LAB_REPS }
const LAWS = { outcome: 'y', fixedEffects: ['unit', 'year'], cluster: ['unit'], time: 'year' }

/** `call` names a function of the library, or the window's engine. A peer's time is multiplied by its `times`. */
const workload = (name, data, spec, more) => ({ name, data, spec, call: 'analyse', ...more })
const inR = (name, more) => ({ peer: { name, language: 'R', ...more } })

const STAGGERED = { data: 'earnings', spec: { ...EARNINGS, regressors: ['treat'], time: 'year' } }
const INSTRUMENTS = { data: 'instrumented', spec: { ...onX(2, 'g'), instrument: 'x1 = z1 + z2' } }
const onOutcome = (outcome) => ({ data: 'instrumented', spec: { ...onX(2, 'g'), outcome } })
const BY_ESTIMATOR = {
  imputation: STAGGERED,
  'group-time': STAGGERED,
  '2sls': INSTRUMENTS,
  liml: INSTRUMENTS,
  logit: onOutcome('yes'),
  probit: onOutcome('yes'),
  poisson: onOutcome('visits'),
}

export const WORKLOADS = [
  workload('W1', 'small', { ...onX(1, 'g'), ...wcr(99_999) }, inR('fwildclusterboot')),
  workload('W2', 'earnings', { ...EARNINGS, ...wcr(99_999) }, inR('fwildclusterboot')),
  workload('W3', 'wide', { ...onX(10, 'g'), ...wcr(9999) }, { peer: { name: 'wildboottest', language: 'Python' } }),
  workload('W4', 'earnings', { ...EARNINGS, methods: ['cv2', 'cv3'] }, inR('summclust')),
  workload('W5', undefined, LAB, { call: 'simulate', ...inR('fwildclusterboot', { times: LAB_REPS, data: 'small' }) }),
  workload('W6', 'matched', { ...MATCHED, ...CV1 }, inR('fixest')),
  workload('W6-poorly-connected', 'matched-in-a-line', { ...MATCHED, ...CV1 }),
  workload('W6-default-by-region', 'matched', MATCHED, { calls: 1 }),
  workload('W6-default-by-firm', 'matched', { ...MATCHED, cluster: ['firm'] }),
  workload('W6-window-first-answer', 'matched', MATCHED, { call: 'window', calls: 1 }),
  workload('W6-ten-times-rows', 'matched-x10', { ...MATCHED, ...CV1 }, { calls: 1 }),
  workload('W2-default', 'earnings', EARNINGS),
  workload('W2-ten-times-rows', 'earnings-x10', { ...EARNINGS, ...wcr(99_999) }),
  workload('W2-ten-times-draws', 'earnings', { ...EARNINGS, ...wcr(999_999) }),
  workload(
    'W2-design-check',
    'earnings',
    { analysis: { ...EARNINGS, time: 'year' } },
    { call: 'checkDesign', calls: 1 },
  ),
  workload('many-clusters', 'people', { ...onX(2, 'unit'), fixedEffects: ['unit', 'year'], ...wcr(9999) }),
  workload('placebo', 'states', LAWS, { call: 'placeboLaws' }),
  workload('placebo-with-a-control', 'states', { ...LAWS, regressors: ['x1'] }, { call: 'placeboLaws', calls: 1 }),
  ...ESTIMATOR_INFO.slice(1).map(({ id }) =>
    workload(id, BY_ESTIMATOR[id].data, { ...BY_ESTIMATOR[id].spec, estimator: id }),
  ),
]
