import type { Connection } from '../../src-core/port/host.ts'
import type { Analysis, EngineState, ProjectState } from '../../src-core/port/project.ts'
import { engine, host } from './connection.ts'
import { forgetEditedOptions } from './run-options.svelte.ts'
import { runs } from './runs.svelte.ts'
import { toasts } from './toasts.svelte.ts'

export type Place = 'data' | 'summary' | 'analysis' | 'reliability' | 'lab' | 'report'

/** The engine's last word on the project, and where in it the user is. */
class App {
  project = $state.raw<ProjectState>()
  connection = $state<Connection>('connected')
  place = $state<Place>('data')
  reliabilityTab = $state<'check' | 'placebo'>('check')
  #analysisId = $state<string>()

  get analysis(): Analysis | undefined {
    const analyses = this.project?.analyses ?? []
    return analyses.find(({ id }) => id === this.#analysisId) ?? analyses.at(0)
  }

  select(analysisId: string): void {
    this.#analysisId = analysisId
  }

  show(analysisId: string): void {
    this.select(analysisId)
    this.place = 'analysis'
  }

  receive(state: EngineState): void {
    const before = this.project
    const { project } = state
    this.project = project
    runs.receive(state)
    if (project?.id !== before?.id) {
      this.place = project ? 'analysis' : 'data'
      forgetEditedOptions()
      toasts.message = undefined
    }
    if (project?.notice && (project.id !== before?.id || project.notice !== before.notice)) toasts.keep(project.notice)
  }
}

export const app = new App()

host.on('connection', (connection) => {
  app.connection = connection
})
engine.on('state', (state) => app.receive(state))
app.receive(await engine.state())
