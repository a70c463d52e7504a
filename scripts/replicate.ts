// npm run replicate: writes docs/replication.md, with the papers' tables beside ours and the verdict's calibration.
import { writeFileSync } from 'node:fs'
import { format, resolveConfig } from 'prettier'
import { calibrationSection } from './replication/calibration.ts'
import { paperSections } from './replication/papers.ts'

const page = new URL('../docs/replication.md', import.meta.url)
const text = [
  '# Replication and calibration',
  'Written by `npm run replicate`, which takes about seven minutes on two cores. The seed is fixed, so it gives these figures on any machine. All tests are at the 5% level, and bootstraps use 399 draws.',
  await calibrationSection(),
  ...(await paperSections()),
].join('\n\n')
writeFileSync(page, await format(text, { ...(await resolveConfig(page)), parser: 'markdown' }))
