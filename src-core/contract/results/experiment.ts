// The papers' experiments use none of the user's data, so all their text is Wildly's own.
import { z } from 'zod'
import { list, number, ownWords, shape } from './fields.ts'

const experimentInfo = shape({
  id: ownWords,
  paper: ownWords,
  /** "Table 1", "Figure A.7". */
  exhibit: ownWords,
  title: ownWords,
  defaultReps: number,
  /** What the paper shows, and where a correct program differs from it. */
  notes: list(ownWords),
})

const experimentPoint = shape({
  x: number,
  y: number,
  se: number.optional(),
  /** The figure that the paper prints. */
  printed: number.optional(),
})

const experimentPanel = shape({
  title: ownWords,
  xLabel: ownWords,
  yLabel: ownWords,
  style: z.enum(['lines', 'bars', 'density']),
  /** A level to mark, such as the nominal size. */
  nominal: number.optional(),
  series: list(shape({ label: ownWords, points: list(experimentPoint) })),
})

export const experimentResultSchema = experimentInfo.extend({
  kind: z.literal('experiment'),
  reps: number,
  seed: number,
  panels: list(experimentPanel),
})

export type ExperimentInfo = z.output<typeof experimentInfo>
export type ExperimentPoint = z.output<typeof experimentPoint>
export type ExperimentPanel = z.output<typeof experimentPanel>
export type ExperimentResult = z.output<typeof experimentResultSchema>
