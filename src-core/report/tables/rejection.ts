import type { SimulationResult, SimulationRun } from '../../contract/result.ts'
import { describeGrade, distinct, groupByMessage } from '../describe.ts'
import { countOf, formatCount, formatFixed, formatNumber, formatShort, joinWords } from '../format.ts'
import type { Cell, ReportTable } from '../model.ts'
import { describeTarget, methodsIn, rateOf, runBySize, SIMULATION_NAMES, type Rated } from '../rates.ts'
import type { ReportSpec } from '../spec.ts'
import { BLANK, figure, namesThen, sheetOf, words, yesNo, type SheetRecord } from './cells.ts'

const ERRORS_NOTE = 'Rates are percentages, with Monte Carlo standard errors in parentheses.'

export function simulationTables(name: string, result: SimulationResult, spec: ReportSpec): ReportTable[] {
  if (result.runs.length === 0) return []
  const heading = name || SIMULATION_NAMES[result.kind]
  const sized = runBySize(result)
  return [
    rejectionTable(heading, result, spec),
    ...(sized ? [sizeTable(heading, result, sized, spec)] : []),
    ...(result.power?.points.length ? [powerTable(heading, result.power, spec)] : []),
  ]
}

function percent(share: number, spec: ReportSpec, extra = 0): string {
  // `digits` counts the decimals of a share, and a percentage has two fewer.
  return formatFixed(share * 100, Math.max(1, (spec.digits ?? 3) - 2) + extra)
}

/** A row for each method and a column for each point. */
function rateRows(points: readonly Rated[], spec: ReportSpec, withErrors: boolean): Cell[][] {
  return methodsIn(points).map(([id, label]) => [
    words(label),
    ...points.map((point) => {
      const rate = rateOf(point, id)
      if (!rate) return id in point.rates ? words('n/a') : BLANK
      const range =
        (rate.rateLower === undefined ? '' : `${percent(rate.rateLower, spec)} / `) + percent(rate.rate, spec)
      return figure(withErrors ? `${range} (${percent(rate.se, spec, 1)})` : range)
    }),
  ])
}

function rateRecords({ rates }: Rated, context: SheetRecord): SheetRecord[] {
  return Object.entries(rates).map(([method, outcome]) => {
    const rate = rateOf({ rates }, method)
    return {
      method,
      label: outcome.label,
      ...context,
      rate: rate?.rate,
      se: rate?.se,
      rate_without_ties: rate?.rateLower,
      skipped: rate?.skipped,
      note: 'unavailable' in outcome ? outcome.unavailable : undefined,
    }
  })
}

/** All of a simulation's rates in one long table, which the first of its tables carries. */
function simulationRecords({ runs, power, effect, alpha, stopped }: SimulationResult): SheetRecord[] {
  const overall = runs.flatMap((run) => {
    const { treated, reps, enumerated } = run
    return rateRecords(run, { by: 'all', treated, size: undefined, effect, alpha, reps, enumerated: yesNo(enumerated) })
  })
  const bySize = runs.flatMap(({ treated, bySize = [] }) =>
    bySize.flatMap((bin) => rateRecords(bin, { by: 'size', treated, size: bin.size, effect, alpha, reps: bin.reps })),
  )
  const byEffect = (power?.points ?? [])
    .flatMap((point) => rateRecords(point, { by: 'effect', effect: point.effect, alpha }))
    .map((record) => ({ ...record, detectable_effect: power?.detectable[String(record.method)] ?? undefined }))
  return [...overall, ...bySize, ...byEffect].map((record) => ({ ...record, stopped_early: yesNo(stopped) }))
}

function tiesNotes(points: readonly Rated[]): string[] {
  const hasTies = points.some((point) =>
    Object.keys(point.rates).some((id) => rateOf(point, id)?.rateLower !== undefined),
  )
  return hasTies ? ['Of two rates, the first leaves ties out of the p-value and the second counts them.'] : []
}

function rejectionTable(heading: string, result: SimulationResult, spec: ReportSpec): ReportTable {
  const { runs, errors } = result
  const replications = runs.map(({ reps, enumerated }) => words(`${enumerated ? 'all ' : ''}${formatCount(reps)}`))
  const gaps = runs.flatMap(({ rates, reps }) =>
    Object.values(rates).map((rate) => {
      if ('unavailable' in rate) return [rate.label, `not available. ${rate.unavailable}`] as const
      return [
        rate.label,
        rate.skipped ? `did not apply in ${formatCount(rate.skipped)} of ${countOf(reps, 'replication')}` : '',
      ] as const
    }),
  )
  const serial = errors?.serial === undefined ? '' : ` and serial correlation ${formatShort(errors.serial, 3)}`
  return {
    title: `${heading}: rejection rates`,
    header: [
      [
        'Method',
        ...runs.map(({ treated }) => (treated === undefined ? 'Rejection rate' : `${formatCount(treated)} treated`)),
      ],
    ],
    sections: [rateRows(runs, spec, true), [[words('Replications'), ...replications]]],
    align: namesThen(runs.length, 'right'),
    notes: [
      describeTarget(result),
      ERRORS_NOTE,
      ...tiesNotes(runs),
      ...(errors ? [`Errors are drawn with within-cluster correlation ${formatShort(errors.rhoE, 3)}${serial}.`] : []),
      ...verdictNotes(runs),
      ...groupByMessage(gaps),
      ...result.notes,
    ],
    sheet: () => sheetOf(simulationRecords(result)),
  }
}

function verdictNotes(runs: readonly SimulationRun[]): string[] {
  const advice = runs.map(({ verdict }) => `${verdict.label}, ${describeGrade(verdict)}`)
  const kinds = distinct(advice)
  if (kinds.length === 1) return [`The recommended test is ${kinds[0]}.`]
  return kinds.map((kind) => {
    const treated = runs.filter((_, i) => advice[i] === kind).map((run) => String(run.treated))
    return `With ${joinWords(treated)} treated, the recommended test is ${kind}.`
  })
}

function sizeTable(heading: string, result: SimulationResult, run: SimulationRun, spec: ReportSpec): ReportTable {
  const bins = run.bySize ?? []
  const treated = run.treated === undefined ? '' : `, with ${formatCount(run.treated)} treated`
  return {
    title: `${heading}: rejection rates by the size of the treated clusters${treated}`,
    header: [['Mean size', ...bins.map(({ size }) => formatCount(size))]],
    sections: [
      rateRows(bins, spec, false),
      [[words('Replications'), ...bins.map(({ reps }) => figure(formatCount(reps)))]],
    ],
    align: namesThen(bins.length, 'right'),
    notes: [describeTarget(result), 'Rates are percentages.', ...tiesNotes(bins)],
    sheet: () => [],
  }
}

function powerTable(heading: string, power: NonNullable<SimulationResult['power']>, spec: ReportSpec): ReportTable {
  const { points, detectable } = power
  const smallest = methodsIn(points).map(([id]) => {
    if (!points.some((point) => rateOf(point, id))) return words('n/a')
    const effect: number | null | undefined = detectable[id]
    return effect === undefined
      ? BLANK
      : effect === null
        ? words('not reached')
        : figure(formatNumber(effect, spec.digits))
  })
  return {
    title: `${heading}: power`,
    header: [['True effect', ...points.map(({ effect }) => formatShort(effect, 3)), 'Detectable']],
    sections: [rateRows(points, spec, false).map((row, i) => [...row, smallest[i]])],
    align: namesThen(points.length + 1, 'right'),
    notes: [
      'Rates are percentages. "Detectable" is the smallest effect that the test finds 80% of the time.',
      'A test that rejects too often when there is no effect only seems powerful.',
      ...tiesNotes(points),
    ],
    sheet: () => [],
  }
}
