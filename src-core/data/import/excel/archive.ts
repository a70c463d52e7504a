import { unzipSync, zipSync } from 'fflate/browser'
import { UserError } from '../../../contract/errors.ts'
import { LIMITS } from '../../limits.ts'
import { damagedFile, truncatedFile, viewOf } from '../bytes.ts'
import { stylesWithPlainDates } from './date-formats.ts'

const END_OF_DIRECTORY = 0x06054b50
const DIRECTORY_ENTRY = 0x02014b50
const END_RECORD_BYTES = 22
const ENTRY_BYTES = 46
const LONGEST_COMMENT = 0xffff
const NOT_DATA = /\/(?:media|embeddings|pivotCache)\//

export function workbookTooLarge(): UserError {
  return new UserError(
    `The workbook holds more than ${LIMITS.workbookBytes / 1e6} MB once unzipped, the most that Wildly reads.`,
    'Save the sheet as CSV, which has no such limit, and open that.',
  )
}

/** The CRC-32 that a zip file's directory gives for each part. */
function statedChecksums(zip: Uint8Array): Map<string, number> {
  const view = viewOf(zip)
  const earliest = Math.max(0, zip.length - END_RECORD_BYTES - LONGEST_COMMENT)
  let end = zip.length - END_RECORD_BYTES
  while (end >= earliest && view.getUint32(end, true) !== END_OF_DIRECTORY) end--
  if (end < earliest) throw truncatedFile('Excel')
  const checksums = new Map<string, number>()
  const names = new TextDecoder()
  let at = view.getUint32(end + 16, true)
  while (at + ENTRY_BYTES <= end && view.getUint32(at, true) === DIRECTORY_ENTRY) {
    const [name, extra, comment] = [28, 30, 32].map((field) => view.getUint16(at + field, true))
    checksums.set(names.decode(zip.subarray(at + ENTRY_BYTES, at + ENTRY_BYTES + name)), view.getUint32(at + 16, true))
    at += ENTRY_BYTES + name + extra + comment
  }
  return checksums
}

/**
 * A zipped workbook with its parts stored uncompressed. The spreadsheet library neither limits what it unzips nor
 * tests the checksums, so both are done here first.
 */
export function unpackedWorkbook(zip: Uint8Array): Uint8Array {
  const stated = statedChecksums(zip)
  let total = 0
  const parts = unzipSync(zip, {
    filter({ name, originalSize }) {
      if (NOT_DATA.test(name)) return false
      total += originalSize
      if (total > LIMITS.workbookBytes) throw workbookTooLarge()
      return true
    },
  })
  if (!Object.keys(parts).some((name) => /workbook\.|^content\.xml$/i.test(name))) {
    throw new UserError('The file is a zip archive, not a workbook.', 'Unzip it and open the data file inside.')
  }
  const stored = zipSync(parts, { level: 0 })
  for (const [name, checksum] of statedChecksums(stored)) {
    if ((stated.get(name) ?? checksum) !== checksum) throw damagedFile('Excel', 'part of it fails its checksum')
  }
  const styles = Object.keys(parts).find((name) => /(?:^|\/)styles\.xml$/i.test(name))
  const plain = styles && stylesWithPlainDates(parts[styles])
  return plain && plain !== parts[styles] ? zipSync({ ...parts, [styles]: plain }, { level: 0 }) : stored
}
