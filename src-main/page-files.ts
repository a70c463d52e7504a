import { readFile } from 'node:fs/promises'
import { extname } from 'node:path'
import { builtFile } from './engine/installation.ts'

const TYPES: Readonly<Record<string, string | undefined>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
}

/** Both hosts send these with everything. Inline styles are for the printed report; they can fetch nothing. */
export const PAGE_HEADERS = {
  'Content-Security-Policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "font-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; '),
  'Cache-Control': 'no-store',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Permissions-Policy': 'camera=(), microphone=(), geolocation=(), display-capture=(), usb=()',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'X-DNS-Prefetch-Control': 'off',
}

/** A file of the built window. Only names of the form that the build writes are looked up, so none leads elsewhere. */
export async function readPageFile(route: string): Promise<{ bytes: Buffer<ArrayBuffer>; type: string } | undefined> {
  const name = route || 'index.html'
  const type = TYPES[extname(name)]
  if (!type || !/^(index\.html|assets\/[\w-]+(\.[\w-]+)+)$/.test(name)) return undefined
  const bytes = await readFile(builtFile('renderer', name)).catch(() => undefined)
  return bytes && { bytes, type }
}
