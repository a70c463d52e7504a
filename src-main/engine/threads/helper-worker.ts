import { parentPort } from 'node:worker_threads'
import { helpWith } from '../../../src-core/linear/shared-work.ts'

parentPort?.on('message', helpWith)
