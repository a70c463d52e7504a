import { poseOn, type Question } from '../../analysis/hypotheses.ts'
import { type Categories, numbered } from '../../model/categories.ts'
import { designWith, type Fit, fitOutcome } from '../../model/design.ts'
import type { Frame, FramedData } from '../../model/frame.ts'
import { regress, type Regression } from '../../model/regression.ts'
import { subsetAt } from '../../numerics/combinatorics.ts'
import { eachAlone, type Grouping } from '../../numerics/grouping.ts'
import type { Random } from '../../numerics/random.ts'
import { lazy } from '../../numerics/memo.ts'
import { range, sum } from '../../numerics/vectors.ts'
import { drawErrors, type ErrorProcess } from './errors.ts'
import { treatmentColumn } from './generated.ts'
import type { Scenario } from './scenario.ts'

const MOST_LABELS = 5000

type Labelled = 'cluster' | 'secondCluster' | 'period'

/** A regression as plain arrays that can go to another thread. */
export interface PortableModel {
  readonly data: Omit<FramedData, 'frame'> & {
    readonly frame: Omit<Frame, Labelled> & Partial<Record<Labelled, Grouping>> & { cluster: Grouping }
  }
  /** Reasons may name a cluster. Absent when there are too many to send with every task. */
  readonly clusterLabels?: string[]
  readonly kept: number[]
  readonly feDof: 'nested' | 'full'
}

interface OwnData {
  readonly model: PortableModel
  /** The same on every data row, where the frame is compressed and some method needs that. */
  readonly rows?: PortableModel
}

export interface CheckSource extends OwnData {
  readonly kind: 'check'
  readonly restrictions: Question['restrictions']
  readonly process: ErrorProcess
}

export interface PlaceboSource extends OwnData {
  readonly kind: 'placebo'
  readonly treated: number
  /** The periods in which a law may start. */
  readonly starts: number[]
  readonly commonStart: boolean
  /** Replication i is then the i-th of all possible laws. */
  readonly enumerated: boolean
  /** Data rows in each cluster, before any aggregation. */
  readonly sizes: Float64Array
}

/** A copy in shared memory where there is any, so that sending it with every task costs nothing. */
function shared<T extends Float64Array | Int32Array | undefined>(array: T): T {
  if (!array) return array
  const buffer =
    typeof SharedArrayBuffer === 'undefined'
      ? new ArrayBuffer(array.byteLength)
      : new SharedArrayBuffer(array.byteLength)
  const copy = array instanceof Float64Array ? new Float64Array(buffer) : new Int32Array(buffer)
  copy.set(array)
  return copy as T
}

export function toPortable({ data, kept }: Regression, feDof: 'nested' | 'full'): PortableModel {
  const { frame } = data
  const bare = ({ codes, count }: Grouping): Grouping => ({ codes: shared(codes), count })
  return {
    clusterLabels: frame.cluster.count <= MOST_LABELS ? range(frame.cluster.count).map(frame.cluster.label) : undefined,
    kept,
    feDof,
    data: {
      intercept: data.intercept,
      fixedEffects: data.fixedEffects.map((effect) => ({ name: effect.name, ...bare(effect) })),
      regressors: data.regressors.map(shared),
      outcome: shared(data.outcome),
      frame: {
        ...frame,
        rootWeights: shared(frame.rootWeights),
        counts: shared(frame.counts),
        squaredWeights: shared(frame.squaredWeights),
        dimensions: shared(frame.dimensions),
        cellSize: shared(frame.cellSize),
        cluster: bare(frame.cluster),
        secondCluster: frame.secondCluster && bare(frame.secondCluster),
        period: frame.period && bare(frame.period),
        drawBy: frame.drawBy && bare(frame.drawBy),
      },
    },
  }
}

function refit({ data, clusterLabels, kept, feDof }: PortableModel): Regression {
  const { cluster, secondCluster, period } = data.frame
  const labelled = (grouping?: Grouping): Categories | undefined => grouping && numbered('', grouping)
  const frame = {
    ...data.frame,
    cluster: {
      ...numbered('', cluster),
      label: (code: number) => clusterLabels?.[code] ?? `number ${code + 1} in order`,
    },
    secondCluster: labelled(secondCluster),
    period: labelled(period),
  }
  return regress({ ...data, frame }, feDof, kept)
}

/** Where rows are means of M observations, each row's own error has a variance in proportion to 1 / M. */
export function rowScalesOf({ cellSize, rootWeights }: Frame): Float64Array | undefined {
  if (!cellSize || rootWeights.includes(0)) return undefined
  const meanInverse = sum(cellSize.map((size) => 1 / size)) / cellSize.length
  return cellSize.map((size, i) => rootWeights[i] / Math.sqrt(size * meanInverse))
}

/** The user's regressors with errors drawn under the null. */
export function checkScenario(source: CheckSource): Scenario {
  const drawer = (model: PortableModel): ((errors: Random) => Fit) => {
    const prepared = lazy(() => {
      const { design } = poseOn(refit(model), source).fit
      return { design, scales: rowScalesOf(design.frame) }
    })
    return (errors) => {
      const { design, scales } = prepared()
      return fitOutcome(design, drawErrors(design.frame, source.process, errors, scales))
    }
  }
  const replication = { fit: drawer(source.model), fitOnRows: source.rows && drawer(source.rows) }
  return () => replication
}

export function startsPerLaw({
  starts,
  commonStart,
  treated,
}: Pick<PlaceboSource, 'starts' | 'commonStart' | 'treated'>): number {
  return starts.length ** (commonStart ? 1 : treated)
}

/** Each cluster's start under one law. */
function drawLaw(source: PlaceboSource, index: number, random: Random): Int32Array {
  const { treated, starts, commonStart, enumerated, sizes } = source
  const law = new Int32Array(sizes.length).fill(-1)
  const timings = startsPerLaw(source)
  const chosen = enumerated
    ? subsetAt(Math.floor(index / timings), sizes.length, treated)
    : random.shuffle(eachAlone(sizes.length).codes, treated).subarray(0, treated)
  chosen.forEach((g, place) => {
    const pick = (): number =>
      enumerated ? Math.floor(index / starts.length ** place) % starts.length : random.below(starts.length)
    law[g] = commonStart && place > 0 ? law[chosen[0]] : starts[pick()]
  })
  return law
}

/** The real outcome with an invented treatment. The controls are fitted once. */
export function placeboScenario(source: PlaceboSource): Scenario {
  const fitter = (model: PortableModel): ((law: Int32Array) => Fit | undefined) => {
    const regression = lazy(() => refit(model))
    return (law) => {
      const { model: controls, data, residuals } = regression()
      const design = designWith(controls, treatmentColumn(data.frame, law))
      return design && data.frame.observations > design.span.rank
        ? fitOutcome(design, data.outcome, residuals)
        : undefined
    }
  }
  const [onFrame, onRows] = [fitter(source.model), source.rows && fitter(source.rows)]
  return (index, random) => {
    const law = drawLaw(source, index, random)
    const treatedSize = sum(source.sizes.filter((_, g) => law[g] >= 0)) / source.treated
    return { treatedSize, fit: () => onFrame(law), fitOnRows: onRows && (() => onRows(law)) }
  }
}
