import { app, protocol, type Session, type WebContents } from 'electron'
import { PAGE_HEADERS, readPageFile } from '../page-files.ts'

const SCHEME = 'wildly'
const HOST = 'app'
export const PAGE_URL = `${SCHEME}://${HOST}/`

/** Reports on their way to a PDF, by route. They are never written to disk. */
export const pagesToPrint = new Map<string, Uint8Array<ArrayBuffer>>()

export function isOwnUrl(address: string): boolean {
  const url = URL.parse(address)
  return url?.protocol === `${SCHEME}:` && url.host === HOST
}

function lockSession(session: Session): void {
  session.webRequest.onBeforeRequest(({ url }, answer) =>
    answer({ cancel: !isOwnUrl(url) && !/^(data|blob):/.test(url) }),
  )
  session.setPermissionRequestHandler((_contents, _permission, answer) => answer(false))
  session.setPermissionCheckHandler(() => false)
  session.setDevicePermissionHandler(() => false)
  session.on('will-download', (event) => event.preventDefault())
  // The spellchecker fetches dictionaries even when no page uses it.
  session.setSpellCheckerLanguages([])
  session.setSpellCheckerEnabled(false)
}

function lockContents(contents: WebContents): void {
  contents.on('will-frame-navigate', (event) => {
    if (event.url !== PAGE_URL) event.preventDefault()
  })
  contents.on('will-attach-webview', (event) => event.preventDefault())
  contents.setWindowOpenHandler(() => ({ action: 'deny' }))
  contents.setWebRTCIPHandlingPolicy('disable_non_proxied_udp')
}

/** Call it before `ready`. */
export function lockDown(): void {
  // `enableSandbox` would strip that switch, after Linux has started the process that pages fork from without a sandbox.
  if (!app.commandLine.hasSwitch('no-sandbox')) app.enableSandbox()
  // Chromium's own services pass by the sessions, so no name resolves either.
  app.commandLine.appendSwitch('host-resolver-rules', 'MAP * ~NOTFOUND')
  app.commandLine.appendSwitch('no-proxy-server')
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }])
  app.on('session-created', lockSession)
  app.on('web-contents-created', (_event, contents) => lockContents(contents))
}

/** Call it after `ready`. */
export function servePages(): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const route = new URL(url).pathname.slice(1)
    const report = pagesToPrint.get(route)
    const file = report ? { bytes: report, type: 'text/html; charset=utf-8' } : await readPageFile(route)
    if (!file || !isOwnUrl(url)) return new Response(null, { status: 404 })
    return new Response(file.bytes, { headers: { ...PAGE_HEADERS, 'Content-Type': file.type } })
  })
}
