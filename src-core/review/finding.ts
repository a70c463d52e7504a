import type { Message } from '../contract/message.ts'
import type { CoreFinding } from '../contract/results/diagnostics.ts'
import type { FindingId } from '../contract/spec.ts'

/** Something about the study that the grade of a test cannot make up for. */
export interface Finding extends CoreFinding {
  readonly id: FindingId
  readonly message: Message
  /** The best grade that the analysis can have until the finding is mended or accepted. */
  readonly ceiling: 'caution' | 'unreliable'
  /** Whether the test is still worth measuring by simulation meanwhile. */
  readonly leavesTestSound?: boolean
}
