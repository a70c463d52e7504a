import { EventEmitter } from 'node:events'
import { MessageChannel } from 'node:worker_threads'

/** Electron's MessagePortMain over a real port: it holds messages until `start`, and wraps them in an event. */
export class PortMain extends EventEmitter {
  constructor(port) {
    super()
    this.port = port
    port.once('close', () => this.emit('close'))
  }
  start() {
    this.port.on('message', (data) => this.emit('message', { data, ports: [] }))
  }
  postMessage(data) {
    this.port.postMessage(data)
  }
  close() {
    this.port.close()
  }
}

/** Node cannot hand a port to another process, so each port's traffic is relayed over the process channel. */
export function relayPorts(peer, onMessage) {
  const relayed = new Map()
  const send = (message) => peer.connected && peer.send(message, () => {})
  const relay = (id, port) => {
    relayed.set(id, port)
    port.on('message', (data) => send({ id, data })).once('close', () => send({ id, closed: true }))
  }
  const receivePort = (id) => {
    const { port1, port2 } = new MessageChannel()
    relay(id, port1)
    return port2
  }
  peer.on('message', ({ id, data, closed, portIds }) => {
    if (portIds) onMessage(data, portIds.map(receivePort))
    else if (closed) relayed.get(id).close()
    else relayed.get(id).postMessage(data)
  })
  peer.once('disconnect', () => relayed.forEach((port) => port.close()))
  return (data, ports) => {
    const portIds = ports.map(() => crypto.randomUUID())
    send({ data, portIds })
    ports.forEach((port, index) => relay(portIds[index], port))
  }
}
