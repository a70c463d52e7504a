import { expect, test } from 'vitest'
import { MODEL, openFixture, settled } from './support.ts'

test('the window hears the immediate tests first, then the recommended one, with the figures of the result', async () => {
  const { engine, id, test: run } = await openFixture()
  const heard = new Map()
  engine.on('progress', (_, { soFar }) => soFar && heard.set(soFar.waiting.join(), soFar))
  await engine.updateAnalysis(id, { ...MODEL, methods: ['wcu', 'cv3', 'recommended', 'cv1'] })
  await settled(engine)
  const { tests, estimate, verdict } = (await engine.saved(run)).item.result
  expect(Object.keys(tests)).toEqual(['wcu', 'cv3', verdict.method, 'cv1'])
  expect([...heard.keys()]).toEqual([`${verdict.method},wcu,cv3`, 'wcu,cv3', 'cv3'])
  const [first, second] = heard.values()
  expect([first.estimate, first.tests]).toEqual([estimate, { cv1: tests.cv1 }])
  expect(second.tests[verdict.method].p).toBe(tests[verdict.method].p)
})

test('with several outcomes, the early figures name the one that they belong to', async () => {
  const { engine, id, test: run } = await openFixture()
  const heard = []
  engine.on('progress', (_, { soFar }) => soFar && heard.push([soFar.outcome, soFar.estimate]))
  await engine.updateAnalysis(id, { ...MODEL, outcome: `c(${MODEL.outcome}, abs(${MODEL.outcome}))` })
  await settled(engine)
  const [{ estimate }] = (await engine.saved(run)).item.result.outcomes
  expect([heard.at(0), heard.at(-1)]).toEqual(Array(2).fill([MODEL.outcome, estimate]))
})
