/** A mistake that the user can put right. Every message names the cause, then the remedy. */
export class UserError extends Error {
  override readonly name = 'UserError'
  readonly problem: string
  readonly remedy: string

  constructor(problem: string, remedy: string) {
    super(`${problem} ${remedy}`)
    this.problem = problem
    this.remedy = remedy
  }
}

/** The one shape in which errors cross threads, processes and sockets. */
export interface Failure {
  readonly kind: 'user' | 'cancelled' | 'internal'
  readonly problem: string
  readonly remedy: string
}

export function toFailure(error: unknown): Failure {
  if (error instanceof UserError) return { kind: 'user', problem: error.problem, remedy: error.remedy }
  return {
    kind: 'internal',
    problem: `Wildly met an unexpected fault: ${error instanceof Error ? error.message : String(error)}`,
    remedy: 'Your work is unchanged. Try again; if it recurs, report it with "Copy diagnostics".',
  }
}
