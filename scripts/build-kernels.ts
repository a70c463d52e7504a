// Compiles the AssemblyScript kernels and embeds them in a module, so that the core needs no file access.
import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const inNumerics = (name: string): string => fileURLToPath(new URL(`../src-core/numerics/${name}`, import.meta.url))
const source = inNumerics('assembly/kernels.ts')
const target = inNumerics('kernels.generated.ts')

const changedAt = (path: string): number => statSync(path).mtimeMs
const latestChange = Math.max(
  ...readdirSync(inNumerics('assembly')).map((name) => changedAt(inNumerics(`assembly/${name}`))),
)

if (!existsSync(target) || changedAt(target) < latestChange) {
  const { default: compiler } = await import('assemblyscript/asc')
  const options = ['-O3', '--enable', 'simd', '--runtime', 'stub', '--importMemory', '--noAssert']
  const { error, stderr } = await compiler.main([source, '--outFile', 'kernels.wasm', ...options], {
    writeFile(_name, contents) {
      const bytes = Buffer.from(contents).join(',')
      const header = '// Written by scripts/build-kernels.ts from assembly/kernels.ts.'
      writeFileSync(target, `${header}\nexport const KERNEL_BYTES: readonly number[] = [${bytes}]\n`)
    },
  })
  if (error) throw new Error(`The kernels did not compile:\n${stderr.toString()}`)
}
