// The entry of the utility process.
import { createBirpc } from 'birpc'
import type { MessagePortMain } from 'electron'
import type { EngineState } from '../../src-core/port/project.ts'
import { replyOf } from '../../src-core/port/wire.ts'
import { attachPort } from '../engine/port.ts'
import { createService } from '../engine/service.ts'
import type { EngineControl, EngineNotices } from './channels.ts'

const service = createService()
/** A port that is garbage-collected closes. */
const ports = new Set<MessagePortMain>()

function serve(port: MessagePortMain): void {
  ports.add(port)
  const detach = attachPort(service, {
    send: (message) => port.postMessage(message),
    onMessage: (listener) => port.on('message', ({ data }) => listener(data as Uint8Array)),
    refuse: () => port.close(),
  })
  port.on('close', () => {
    detach()
    ports.delete(port)
  })
  port.start()
}

const control: EngineControl = {
  choose: (path) => replyOf(() => service.choose(path)),
  placeProject: (handle, folder) => replyOf(() => service.placeProject(handle, folder)),
  reopen: (path) => replyOf(() => service.api.openProject(service.choose(path).handle)),
  saveAs: (path) => replyOf(() => service.saveAs(path)),
  close: () => replyOf(() => service.close()),
}

const main = createBirpc<EngineNotices, EngineControl>(control, {
  post: (message) => process.parentPort.postMessage(message),
  on: (listener) =>
    process.parentPort.on('message', ({ data, ports: [port] }) => (port ? serve(port) : listener(data))),
  eventNames: ['projectChanged'],
})

service.subscribe((event, ...[state]) => {
  if (event === 'state') void main.projectChanged((state as EngineState).project?.location)
})
