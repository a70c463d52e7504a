import type { Progress } from '../../src-core/contract/result.ts'
import { printable } from '../../src-core/report/writers/escape.ts'

export interface Streams {
  readonly stdout: { write(chunk: string | Uint8Array): unknown }
  readonly stderr: { write(chunk: string): unknown; readonly isTTY?: boolean }
}

/** Milliseconds between reports of progress. A log gets a new line for each, so it gets fewer. */
const PROGRESS_INTERVAL = { terminal: 200, log: 2000 }
const CLEAR_LINE = '\r\x1b[K'

/** Results go to stdout; everything else goes to stderr. */
export class Terminal {
  quiet = false
  readonly #streams: Streams
  #lastProgress = performance.now()
  #showsProgress = false
  /** Counts the lines that are being held back. */
  #untold?: { lines: number }

  constructor(streams: Streams) {
    this.#streams = streams
  }

  print(result: string | Uint8Array): void {
    this.#clearProgress()
    this.#streams.stdout.write(result)
  }

  /** One line, whatever characters the data put in it. */
  tell(message: string): void {
    if (this.#untold) {
      this.#untold.lines++
      return
    }
    this.#clearProgress()
    this.#streams.stderr.write(`${printable(message)}\n`)
  }

  /** Does the work, and counts the lines that it would have told. */
  async withoutTelling<Value>(work: () => Promise<Value>): Promise<{ value: Value; lines: number }> {
    const untold = { lines: 0 }
    this.#untold = untold
    try {
      const value = await work()
      return { value, lines: untold.lines }
    } finally {
      this.#untold = undefined
    }
  }

  progress({ label, fraction }: Pick<Progress, 'label' | 'fraction'>): void {
    const { stderr } = this.#streams
    const now = performance.now()
    if (this.quiet || now - this.#lastProgress < PROGRESS_INTERVAL[stderr.isTTY ? 'terminal' : 'log']) return
    this.#lastProgress = now
    const message = `${Math.floor(fraction * 100)}% ${printable(label)}`
    this.#showsProgress = stderr.isTTY === true
    stderr.write(this.#showsProgress ? CLEAR_LINE + message.slice(0, 78) : `${message}\n`)
  }

  #clearProgress(): void {
    if (this.#showsProgress) this.#streams.stderr.write(CLEAR_LINE)
    this.#showsProgress = false
  }
}

/** The user stopped a command, which has written what it had done by then. */
export class Interrupted extends Error {}
