// What is mutated, and which tests are asked to notice.

export const SOURCES = [
  'src-core/{model,linear,inference,diagnostics,review}/**/*.ts',
  'src-core/{estimators/least-squares,report/writers}/*.ts',
]

/** Files with mocks or hooks are passed over. Simulations of size and power are too slow. */
export const QUICK_TESTS = [
  'test/core/{analysis,diagnostics,linear,model,reference,review}/*.test.ts',
  'test/core/inference/!(size-and-power).test.ts',
  'test/core/report/{document,latex,plots,writers,written-*}.test.ts',
]

/** Tests about size or speed. Others that prove slow are left out too, but one that awaits cannot be interrupted. */
export const SLOW_TITLES = /thousands of levels|999,999|2,536|100,000 clusters|keeps the promise/
