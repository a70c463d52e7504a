// An engine in a process of its own, for tests that kill it or restrict it. The parent sends [method, ...arguments].
import Database from 'better-sqlite3'
import { replyOf } from '../../../src-core/port/wire.ts'
import { createService } from '../../../src-main/engine/service.ts'

const NOBODY = 65534
const service = createService(process.argv[2])
const die = () => process.kill(process.pid, 'SIGKILL')

const methods = {
  ...service.api,
  choose: (path) => service.choose(path).handle,
  saveAs: service.saveAs,

  /** Permissions do not bind root. */
  dropPrivileges() {
    new Database(':memory:').close()
    if (process.getuid() === 0) process.setuid(NOBODY)
  },

  /** The next transaction gets its pages into the file, and the process dies before it commits. */
  dieInNextTransaction() {
    const { transaction } = Database.prototype
    Database.prototype.transaction = function (work) {
      this.pragma('cache_size = 1')
      return transaction.call(this, () => die(work()))
    }
  },

  dieDuringImport: () => void service.subscribe((event) => event === 'importProgress' && die()),
}

process.on('message', async ([method, ...args]) => process.send(await replyOf(() => methods[method](...args))))
