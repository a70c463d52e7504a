import { join } from 'node:path'
import { expect, it } from 'vitest'
import { MODEL, openFixture, settled, startEngine, temporaryFolder } from './support.ts'

it.each([
  ['instruments', { regressors: ['x'], param: ['x'], instrument: 'x = I(x^3)' }, 'diagnostics.firstStage'],
  ['a logit', { outcome: 'I(x > 0.5)', regressors: ['treated'], estimator: 'logit' }, 'marginalEffect'],
  ['several outcomes', { outcome: 'c(y, x)', regressors: ['treated'] }, 'outcomes.1.adjusted.romanoWolf'],
  ['finer clusters', { finerCluster: 'year' }, 'diagnostics.clusterLevel.p'],
])('a project keeps the result of an analysis with %s', async (_, changes, field) => {
  const { engine, service } = await openFixture()
  const id = await engine.addAnalysis({ ...MODEL, methods: undefined, ...changes })
  await engine.run(`test:${id}`, {})
  await settled(engine)
  const { result } = (await engine.saved(`test:${id}`)).item
  expect(result).toHaveProperty(field)

  const path = join(temporaryFolder(), 'copy.wildly')
  await service.saveAs(path)
  await service.saveAs(join(temporaryFolder(), 'elsewhere.wildly'))
  const other = startEngine()
  await other.open(path)
  expect((await other.engine.saved(`test:${id}`)).item.result).toEqual(result)
})
