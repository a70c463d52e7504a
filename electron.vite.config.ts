import { svelte } from '@sveltejs/vite-plugin-svelte'
import { defineConfig } from 'electron-vite'
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Plugin } from 'vite'

const path = (relative: string) => resolve(import.meta.dirname, relative)
/** The licences of the bundled libraries, which must travel with them. */
const license = { fileName: 'THIRD-PARTY.md' }

/** That list misses the font, which comes in through a style sheet. */
const fontLicense: Plugin = {
  name: 'font-license',
  generateBundle() {
    const source = readFileSync(path('node_modules/@fontsource-variable/inter/LICENSE'))
    this.emitFile({ type: 'asset', fileName: 'FONT-LICENSE.txt', source })
  },
}

export default defineConfig({
  main: {
    build: {
      license,
      // zod is a dependency for its types alone: bundled, it loads several times faster.
      externalizeDeps: { exclude: ['zod'] },
      rolldownOptions: {
        input: {
          cli: path('src-main/cli/main.ts'),
          library: path('src-main/library.ts'),
          'electron-main': path('src-main/electron/main.ts'),
          'engine-process': path('src-main/electron/engine-process.ts'),
          'job-worker': path('src-main/engine/threads/job-worker.ts'),
          'helper-worker': path('src-main/engine/threads/helper-worker.ts'),
          'pool-worker': path('src-main/engine/threads/pool-worker.ts'),
        },
        // Chunks sit beside the entries, so every module finds the workers in its own folder.
        output: { chunkFileNames: '[name]-[hash].js' },
      },
    },
  },
  preload: {
    build: {
      // A sandboxed preload must be one CommonJS file.
      externalizeDeps: false,
      rolldownOptions: { input: { preload: path('src-main/electron/preload.ts') }, output: { format: 'cjs' } },
    },
  },
  renderer: {
    root: path('src-renderer'),
    plugins: [svelte({ configFile: path('svelte.config.js') }), fontLicense],
    // The page loads from the disk, where the size of a chunk matters little.
    build: {
      license,
      minify: true,
      chunkSizeWarningLimit: 2000,
      rolldownOptions: { input: path('src-renderer/index.html') },
    },
  },
})
