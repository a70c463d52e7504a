import { PORT_MESSAGE, type DesktopBridge } from '../../src-core/port/desktop-bridge.ts'
import type { HostSetup } from '../../src-core/port/host-setup.ts'
import type { Host, HostEvents } from '../../src-core/port/host.ts'
import { valueOfReply } from '../../src-core/port/wire.ts'
import { Emitter } from './emitter.ts'
import type { EngineClient } from './engine-client.ts'

export function desktopHost(bridge: DesktopBridge<File>, client: EngineClient): Host<File> & HostSetup {
  const events = new Emitter<HostEvents>()

  window.addEventListener('message', ({ source, data, ports }) => {
    if (source !== window || data !== PORT_MESSAGE) return
    const [port] = ports
    client.attach({
      send: (message) => port.postMessage(message),
      onMessage(listener) {
        port.onmessage = (event: MessageEvent<Uint8Array>) => listener(event.data)
      },
    })
    events.emit('connection', 'connected')
  })

  bridge.listen((event) => {
    if (event[0] === 'open') events.emitOrHold(...event)
    else if (event[0] === 'connection') {
      if (event[1] === 'lost') client.giveUp()
      else client.detach()
      events.emit(...event)
    } else events.emit(...event)
  })
  void bridge.call('connect')

  return {
    kind: 'desktop',
    on: events.on,
    chooseFile: (kind) => bridge.call('chooseFile', kind).then(valueOfReply),
    acceptDrop: (file) => bridge.acceptDrop(file).then(valueOfReply),
    projectPlace: (handle) => bridge.call('projectPlace', handle).then(valueOfReply),
    chooseProjectFolder: (handle) => bridge.call('chooseProjectFolder', handle).then(valueOfReply),
    installCommand: () => bridge.call('installCommand').then(valueOfReply),
    saveFile: ({ name, bytes }) => bridge.call('saveFile', { name, bytes: bytes.slice() }).then(valueOfReply),
    savePdf: ({ name, bytes }) => bridge.call('savePdf', { name, bytes: bytes.slice() }).then(valueOfReply),
    saveProjectAs: () => bridge.call('saveProjectAs').then(valueOfReply),
    copy: ({ text, html }) => bridge.call('copy', { text, html }).then(valueOfReply),
  }
}
