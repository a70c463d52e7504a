import { setImmediate } from 'node:timers/promises'
import type { StoredData, StoredTables } from './records.ts'
import type { Store } from './store.ts'

// Chunk by chunk, so that memory stays small and the engine answers meanwhile.

export async function copyImported(from: Store, to: Store, data: StoredData): Promise<void> {
  for (const position of data.columns.keys()) {
    for (const chunk of from.chunks(position)) {
      to.addChunk(chunk)
      await setImmediate()
    }
  }
}

export async function copyAdded(from: Store, to: Store, tables: StoredTables): Promise<void> {
  for (const [source, data] of tables) {
    for (const position of data.columns.keys()) {
      for (const chunk of from.chunks(position, undefined, source)) {
        to.addToTable(source, [chunk])
        await setImmediate()
      }
    }
    to.addToTable(source, [], data)
  }
}
