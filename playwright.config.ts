import { defineConfig } from '@playwright/test'

export default defineConfig({
  testDir: 'test/e2e',
  fullyParallel: true,
  // Electron allows one instance of the app at a time.
  workers: process.env.WILDLY_E2E_HOST === 'electron' ? 1 : 2,
  forbidOnly: Boolean(process.env.CI),
  timeout: 180_000,
  expect: { timeout: 45_000 },
  reporter: 'list',
  use: { actionTimeout: 45_000 },
})
