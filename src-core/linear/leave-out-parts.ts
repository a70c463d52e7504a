import { inParts, shared, type Work } from '../numerics/shared-work.ts'
import { zeros } from '../numerics/vectors.ts'
import { type BlockProblem, type Parts, partsOf } from './cluster-krylov.ts'
import { helperBytes, type SharedSpan, sharedSpan, spanFrom } from './shared-span.ts'

type SharedProblem = Omit<BlockProblem, 'absorber' | 'basis'> & { readonly span: SharedSpan }

/** Does a part, and gives its rows of the result. */
function runnerOf(parts: Parts, result: Float64Array) {
  return (part: number): { from: number; rows: Float64Array } => {
    const { from, to } = parts.rowsOf(part)
    parts.run(part)
    return { from, rows: result.subarray(from, to) }
  }
}

export const leaveOutWork: Work<SharedProblem, { from: number; rows: Float64Array }> = ({ span, ...rest }) => {
  const result = zeros(rest.vector.length)
  const run = runnerOf(partsOf({ ...rest, ...spanFrom(span) }, result), result)
  return (part) => {
    const { from, rows } = run(part)
    // A view would travel with all of its buffer.
    return { from, rows: rows.slice() }
  }
}

/** `isLong` says that helpers, if there are any, would repay their start. */
export function solveInParts(problem: BlockProblem, isLong: () => boolean): Float64Array {
  const { method, starts, solves, vector } = problem
  const result = zeros(vector.length)
  const parts = partsOf(problem, result)
  const offer = () => {
    if (!isLong()) return undefined
    const data: SharedProblem = { method, starts, solves, vector: shared(vector), span: sharedSpan(problem) }
    return { data, bytes: helperBytes(problem) }
  }
  for (const { from, rows } of inParts('leave-out', parts.count, runnerOf(parts, result), offer))
    if (rows.buffer !== result.buffer) result.set(rows, from)
  return result
}
