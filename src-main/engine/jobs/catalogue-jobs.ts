import type { Catalogue } from '../../../src-core/port/project.ts'
import { METHOD_INFO } from '../../../src-core/inference/methods.ts'
import { EXAMPLES } from '../../../src-core/simulation/examples.ts'
import { EXPERIMENTS } from '../../../src-core/simulation/experiments.ts'
import { VERSION } from '../installation.ts'

export function catalogue(): Catalogue {
  const examples = EXAMPLES.map(({ id, title, description }) => ({ id, title, description }))
  return { version: VERSION, methods: METHOD_INFO, experiments: EXPERIMENTS, examples }
}
