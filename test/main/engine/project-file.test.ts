import Database from 'better-sqlite3'
import { readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { crc32 } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { assembleColumn, chunksOf } from '../../../src-main/engine/project/chunks.ts'
import { createDatabase } from '../../../src-main/engine/project/format.ts'
import { readProject } from '../../../src-main/engine/project/read-project.ts'
import { Store } from '../../../src-main/engine/project/store.ts'
import { copyOfFixture, filesHolding, filesUnder, fileWith, openFixture, startEngine } from './support.ts'

function withSql(path, work) {
  const database = new Database(path)
  work(database)
  database.close()
}

/** Rewrites a record with a checksum that fits, as someone who knows the format could. */
function forge(path, keyPattern, change) {
  withSql(path, (database) => {
    const { key, json } = database.prepare('SELECT key, json FROM records WHERE key LIKE ?').get(keyPattern)
    const value = JSON.parse(json)
    change(value)
    const forged = JSON.stringify(value)
    database.prepare('UPDATE records SET json = ?, crc = ? WHERE key = ?').run(forged, crc32(forged), key)
  })
}

describe('a project of format 1', () => {
  it('opens with its data, step, analysis and result, and computes nothing', async () => {
    const { engine, test } = await openFixture()
    const { project, runs } = await engine.state()
    expect(project).toMatchObject({
      steps: [{ type: 'compute', name: 'big', expression: 'y * 1000' }],
      analyses: [{ name: 'Main model', draft: { outcome: 'y', cluster: ['state'] } }],
      data: { fileName: 'panel.csv', rows: 192, keptRows: 192 },
    })
    expect(project.data.columns.map(({ name }) => name)).toEqual(['state', 'year', 'treated', 'x', 'y', 'note', 'big'])
    expect(runs[test].running).toBe(false)
    expect((await engine.saved(test)).item.result).toMatchObject({ n: 192, clusters: 12, param: 'treated' })
  })

  it('gives the command line its prepared table', async () => {
    const { table, origin, close } = readProject(await copyOfFixture())
    expect(table.column('state').levels[table.column('state').codes[13]]).toBe('s1')
    expect(table.column('big').values[1]).toBeCloseTo(770, 9)
    expect(origin.checksum).toMatch(/^[0-9a-f]{64}$/)
    close()
  })
})

describe('stored columns', () => {
  const ROWS = 2 ** 18 + 3
  const numbers = (at) => ({ name: 'n', kind: 'number', values: Float64Array.from({ length: ROWS }, (_, i) => at(i)) })
  const levels = Array.from({ length: 40_000 }, (_, i) => `"\u0000Größe\ud800 ${i}`.padEnd(120, '.'))

  it.each([
    ['small whole numbers', numbers((i) => (i % 256) - 128)],
    ['the edges of each width', numbers((i) => [127, 128, 32767, 32768, 2 ** 31 - 1, -(2 ** 31)][i % 6])],
    ['a last chunk that is wider than the first', numbers((i) => (i < 2 ** 18 ? 1 : 2 ** 53 - i))],
    ['missing values, infinities and minus zero', numbers((i) => [NaN, -0, Infinity, 0.5, 2 ** 31][i % 5])],
    ['a whole number that no float32 holds, with gaps', numbers((i) => (i % 2 ? NaN : 2 ** 24 + 1))],
    ['labelled dates', { ...numbers((i) => i / 7), kind: 'date', label: 'Day', valueLabels: { 0: 'Epoch' } }],
    ['text', { name: 't', kind: 'text', levels, codes: Int32Array.from({ length: ROWS }, (_, i) => (i % 40_001) - 1) }],
  ])('come back bit for bit: %s', (_name, column) => {
    const store = new Store(createDatabase(fileWith('new.wildly', '')), 'new.wildly')
    for (const chunk of chunksOf(column, 0)) store.addChunk(chunk)
    const back = assembleColumn(store.loadColumn({ rows: ROWS, columns: [column] }, 0))
    store.close()
    const [given, found] = [column, back].map(({ values, codes, levels, ...rest }) => ({
      cells: values ?? codes,
      levels: levels?.join(),
      rest,
    }))
    expect(given.cells.every((value, row) => Object.is(value, found.cells[row]))).toBe(true)
    expect(found.levels === given.levels).toBe(true)
    expect(found.rest).toEqual(given.rest)
  })
})

describe('a file that cannot be opened is left as it is', () => {
  const sql = (text) => (path) => withSql(path, (database) => database.exec(text))

  it.each([
    ['a newer format', sql('PRAGMA user_version = 3'), /newer Wildly \(format 3.*Update Wildly/],
    ['a format that its tables do not have', sql('PRAGMA user_version = 2'), /altered outside/],
    ["another program's database", sql('PRAGMA application_id = 7'), /not a Wildly project/],
    ['text', (path) => writeFileSync(path, 'a,b\n'.repeat(500)), /not a Wildly project/],
    ['an empty file', (path) => truncateSync(path, 0), /not a Wildly project/],
    ['a truncated file', (path) => truncateSync(path, statSync(path).size / 2), /damaged.*backup/],
    ['an altered record', sql("UPDATE records SET json = replace(json, '1000', '2000')"), /damaged/],
    ['a missing record', sql("DELETE FROM records WHERE key = 'data'"), /damaged/],
    ['a trigger', sql('CREATE TRIGGER t AFTER INSERT ON records BEGIN DELETE FROM chunks; END'), /altered outside/],
    [
      'a view in place of a table',
      sql('ALTER TABLE records RENAME TO r; CREATE VIEW records AS SELECT * FROM r'),
      /altered outside/,
    ],
    [
      'an absurd row count',
      (path) =>
        forge(path, 'data', (data) => {
          data.rows = 1e12
        }),
      /damaged/,
    ],
    [
      'an unknown kind of step',
      (path) =>
        forge(path, 'document', ({ steps }) => {
          steps[0].type = 'shell'
        }),
      /damaged/,
    ],
  ])('%s', async (_name, spoil, message) => {
    const path = await copyOfFixture()
    spoil(path)
    const bytes = readFileSync(path)
    const { engine, open } = startEngine()
    await expect(open(path)).rejects.toThrow(message)
    expect(() => readProject(path)).toThrow(message)
    expect((await engine.state()).project).toBeUndefined()
    expect(readFileSync(path).equals(bytes)).toBe(true)
    expect(filesUnder(dirname(path))).toEqual([path])
  })
})

describe('damage inside a project', () => {
  it('to one bit of a column is an error when that column is used, and the others are not read', async () => {
    const path = await copyOfFixture()
    withSql(path, (database) => {
      const { id, bytes } = database.prepare("SELECT * FROM chunks WHERE position = 3 AND type = 'float64'").get()
      bytes[100] ^= 1
      database.prepare('UPDATE chunks SET bytes = ? WHERE id = ?').run(bytes, id)
    })
    const { table, close } = readProject(path)
    expect(table.column('y').values).toHaveLength(192)
    expect(() => table.column('x')).toThrow(/damaged/)
    close()
  })

  it('to a result, such as markup where a number belongs, drops that result alone', async () => {
    const path = await copyOfFixture()
    forge(path, 'test:%', ({ result }) => {
      result.tests.cv1.df = '<script>alert(1)</script>'
    })
    const { engine, open } = startEngine()
    await open(path)
    const { project, runs } = await engine.state()
    expect([project.analyses.length, runs]).toEqual([1, {}])
    expect(project.notice).toMatch(/1 saved result could not be read/)
  })

  it('to an expression cannot make it code', async () => {
    const path = await copyOfFixture()
    forge(path, 'document', ({ steps }) => {
      steps[0].expression = 'constructor.constructor("process.exit(1)")()'
    })
    expect(() => readProject(path)).toThrow(expect.objectContaining({ name: 'UserError' }))
  })
})

describe('privacy', () => {
  it('overwrites what the user deletes', async () => {
    const { engine, path } = await openFixture()
    const id = await engine.addAnalysis({ where: `note == "${'Patient 4711 '.repeat(5000)}"` })
    expect(filesHolding(dirname(path), 'Patient 4711')).toEqual([path])
    await engine.deleteAnalysis(id)
    expect(filesHolding(dirname(path), 'Patient 4711')).toEqual([])
  })

  // Windows has no permission bits: a file there takes its folder's access list.
  it.skipIf(process.platform === 'win32')('makes files that only the user can read', async () => {
    const { service, home } = await openFixture()
    await service.saveAs(join(home, 'copy.wildly'))
    const modes = filesUnder(home).map((path) => statSync(path).mode & 0o777)
    expect(modes).toEqual([0o600, 0o600, 0o600])
  })
})
