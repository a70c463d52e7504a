import { expect, it } from 'vitest'
import { PANEL_FILE, wildly } from './harness.ts'

async function printed(model, ...flags) {
  const settings = ['--cluster', 'state', '--draws', '99', '--threads', '1']
  const { code, stdout, stderr } = await wildly('test', PANEL_FILE, '--model', model, ...settings, ...flags)
  expect(code, stderr).toBe(0)
  return stdout
}

it('prints the first stage of a model with instruments', async () => {
  const text = await printed('y ~ x', '--param', 'x', '--instrument', 'x = I(x^3)')
  expect(text).toMatch(/Clustered F +Effective F/)
})

it('prints several outcomes with their adjusted p-values', async () => {
  expect(await printed('c(y, x) ~ law', '--param', 'law')).toMatch(/Holm[^]*Romano-Wolf/)
})

it('leads with the marginal effect of a logit', async () => {
  expect(await printed('I(x > 0) ~ law', '--param', 'law', '--estimator', 'logit')).toContain('Average marginal effect')
})
