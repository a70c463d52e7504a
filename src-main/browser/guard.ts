import { randomBytes, timingSafeEqual } from 'node:crypto'
import type { IncomingMessage } from 'node:http'

export function newSecret(): string {
  return randomBytes(24).toString('base64url')
}

function isSecret(given: string, secret: string): boolean {
  const offered = Buffer.from(given)
  const expected = Buffer.from(secret)
  return offered.length === expected.length && timingSafeEqual(offered, expected)
}

/**
 * The route and query of a request from Wildly's own page, or undefined for any other.
 * The secret keeps out the machine's other users and sites; it is in the path because a cookie would go to every port.
 * Host stops a site that has pointed its own name at this machine, and Origin one that has learnt the secret.
 */
export function admit(request: IncomingMessage, secret: string): { route: string; query: URLSearchParams } | undefined {
  const { host, origin, upgrade } = request.headers
  const port = request.socket.localPort
  if (host !== `127.0.0.1:${port}` && host !== `localhost:${port}`) return undefined
  const isPlainRead = request.method === 'GET' && upgrade === undefined && origin === undefined
  if (!isPlainRead && origin !== `http://${host}`) return undefined
  const [, given = '', route = '', query = ''] = /^\/([^/?]*)\/([^?]*)(?:\?(.*))?$/.exec(request.url ?? '') ?? []
  return isSecret(given, secret) ? { route, query: new URLSearchParams(query) } : undefined
}
