import { UserError } from '../../src-core/contract/errors.ts'
import type { HostSetup } from '../../src-core/port/host-setup.ts'
import { PROJECT_EXTENSION, type ChosenFile, type Host, type HostEvents } from '../../src-core/port/host.ts'
import { valueOfReply, type Reply } from '../../src-core/port/wire.ts'
import { DATA_EXTENSIONS } from '../../src-core/data/import/options.ts'
import { Emitter } from './emitter.ts'
import type { EngineClient } from './engine-client.ts'

const RECONNECT_ATTEMPTS = 5
const RECONNECT_DELAY_MS = 500
/** A browser reads a download some time after the click. */
const DOWNLOAD_LIFE_MS = 60_000

/** Addresses are relative, because the page's own holds the launch's secret. */
async function post<Value>(address: string, body?: File): Promise<Value> {
  const response = await fetch(address, { method: 'POST', body }).catch(() => {
    throw new UserError(
      body ? `The browser could not hand "${body.name}" to Wildly.` : 'Wildly is not answering.',
      `Check that Wildly is still running${body ? ', that this is a file and not a folder, and that the disk has room for a copy' : ''}.`,
    )
  })
  return valueOfReply((await response.json()) as Reply<Value>)
}

function keepConnected(client: EngineClient, events: Emitter<HostEvents>, attemptsLeft: number): void {
  const socket = new WebSocket(new URL('engine', location.href).href.replace(/^http/, 'ws'))
  socket.binaryType = 'arraybuffer'
  socket.onopen = () => {
    attemptsLeft = RECONNECT_ATTEMPTS
    client.attach({
      send: (message) => socket.send(message),
      onMessage: (listener) =>
        socket.addEventListener('message', ({ data }) => listener(new Uint8Array(data as ArrayBuffer))),
    })
    events.emit('connection', 'connected')
  }
  socket.onclose = () => {
    if (attemptsLeft === 0) client.giveUp()
    else {
      client.detach()
      setTimeout(() => keepConnected(client, events, attemptsLeft - 1), RECONNECT_DELAY_MS)
    }
    events.emit('connection', attemptsLeft === 0 ? 'lost' : 'reconnecting')
  }
}

function pickFile(kind: ChosenFile['kind'] | 'any'): Promise<File | undefined> {
  const extensions = [...(kind === 'project' ? [] : DATA_EXTENSIONS), ...(kind === 'data' ? [] : [PROJECT_EXTENSION])]
  const accept = extensions.map((extension) => `.${extension}`).join()
  const input = Object.assign(document.createElement('input'), { type: 'file', accept, hidden: true })
  document.body.append(input)
  return new Promise<File | undefined>((resolve) => {
    for (const event of ['change', 'cancel']) input.addEventListener(event, () => resolve(input.files?.[0]))
    input.click()
  }).finally(() => input.remove())
}

const upload = (file: File) => post<ChosenFile>(`upload?name=${encodeURIComponent(file.name)}`, file)

function download(href: string, name: string): void {
  Object.assign(document.createElement('a'), { href, download: name }).click()
}

function print(html: string): Promise<void> {
  document.querySelector('iframe[data-print]')?.remove()
  const frame = document.createElement('iframe')
  frame.dataset.print = ''
  // No scripts; modals let it print. It has no size instead of being hidden, because some browsers print hidden frames blank.
  frame.sandbox.add('allow-same-origin', 'allow-modals')
  frame.style.cssText = 'position: fixed; width: 0; height: 0; border: 0'
  Object.assign(frame, { title: 'Report to print', tabIndex: -1, ariaHidden: 'true', srcdoc: html })
  return new Promise((resolve) => {
    frame.onload = () => resolve(frame.contentWindow?.print())
    document.body.append(frame)
  })
}

export function browserHost(client: EngineClient): Host<File> & HostSetup {
  const events = new Emitter<HostEvents>()
  keepConnected(client, events, 0)
  post<ChosenFile | undefined>('launch').then(
    (file) => file && events.emitOrHold('open', file),
    // The socket reports a server that is not there.
    () => {},
  )

  return {
    kind: 'browser',
    on: events.on,
    chooseFile: (kind) => pickFile(kind).then((file) => file && upload(file)),
    acceptDrop: upload,
    projectPlace: (handle) => post(`place?${new URLSearchParams({ handle })}`),
    chooseProjectFolder: (handle, folder = '') => post(`place?${new URLSearchParams({ handle, folder })}`),
    saveFile({ name, bytes }) {
      const address = URL.createObjectURL(new Blob([bytes.slice()], { type: 'application/octet-stream' }))
      download(address, name)
      setTimeout(() => URL.revokeObjectURL(address), DOWNLOAD_LIFE_MS)
      return Promise.resolve(true)
    },
    savePdf: ({ bytes }) => print(new TextDecoder().decode(bytes)).then(() => true),
    async saveProjectAs() {
      const { address, name } = await post<{ address: string; name: string }>('copy')
      download(address, name)
      return true
    },
    async copy({ text, html }) {
      const parts = { 'text/plain': text, ...(html && { 'text/html': html }) }
      const blobs = Object.entries(parts).map(([type, content]) => [type, new Blob([content], { type })] as const)
      await navigator.clipboard.write([new ClipboardItem(Object.fromEntries(blobs))]).catch(() => {
        throw new UserError(
          'The browser did not allow copying.',
          'Allow this page to use the clipboard, or export a file.',
        )
      })
    },
  }
}
