const DEPTH = 200

interface Entry<State> {
  /** What the user did, such as "Add filter". */
  readonly change: string
  readonly state: State
}

/** Undo and redo over states that are never altered. */
export class History<State> {
  #undo: Entry<State>[] = []
  #redo: Entry<State>[] = []

  get labels(): { undo?: string; redo?: string } {
    return { undo: this.#undo.at(-1)?.change, redo: this.#redo.at(-1)?.change }
  }

  /** Every state that undo or redo could bring back. */
  get states(): State[] {
    return [...this.#undo, ...this.#redo].map(({ state }) => state)
  }

  record(change: string, before: State): void {
    this.#undo = [...this.#undo.slice(1 - DEPTH), { change, state: before }]
    this.#redo = []
  }

  /** Hands the neighbouring state to `restore`. If that throws, the history stays as it was. */
  step(direction: 'undo' | 'redo', present: State, restore: (state: State) => void): void {
    const [from, to] = direction === 'undo' ? [this.#undo, this.#redo] : [this.#redo, this.#undo]
    const entry = from.at(-1)
    if (!entry) return
    restore(entry.state)
    from.pop()
    to.push({ change: entry.change, state: present })
  }
}
