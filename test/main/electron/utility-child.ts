// Loaded ahead of the built engine entry, to give a plain child process the `parentPort` of a utility process.
import { EventEmitter } from 'node:events'
import { PortMain, relayPorts } from './ports.ts'

const parentPort = new EventEmitter()
const send = relayPorts(process, (data, ports) => {
  const deliver = () => parentPort.emit('message', { data, ports: ports.map((port) => new PortMain(port)) })
  // Electron queues messages until there is a listener.
  if (parentPort.listenerCount('message') > 0) deliver()
  else parentPort.once('newListener', () => queueMicrotask(deliver))
})
process.parentPort = Object.assign(parentPort, { postMessage: (data) => send(data, []) })
process.on('disconnect', () => process.exit())
