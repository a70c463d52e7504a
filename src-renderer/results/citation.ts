import { REFERENCES } from '../../src-core/contract/references.ts'
import type { MethodInfo } from '../../src-core/contract/result.ts'

export function citation({ reference, at }: MethodInfo['source']): string {
  const { full } = REFERENCES[reference]
  return at ? `${full} See ${at}.` : full
}
