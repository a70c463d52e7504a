import type { MethodInfo } from '../../src-core/contract/result.ts'

export const FAMILIES: readonly { family: MethodInfo['family']; name: string }[] = [
  { family: 'analytic', name: 't and F tests' },
  { family: 'bootstrap', name: 'Bootstraps' },
  { family: 'few-treated', name: 'For few treated clusters' },
]
