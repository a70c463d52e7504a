// The `wildly` command of the desktop app: a script that runs the command line with the app's binary as its Node.

/** Tells our script from another program of the same name. */
export const SCRIPT_MARK = 'Written by the Wildly app.'

export const quoteForShell = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`

export function shellScript(binary: string, program: string): string {
  const run = `ELECTRON_RUN_AS_NODE=1 exec ${quoteForShell(binary)} ${quoteForShell(program)} "$@"`
  return `#!/bin/sh\n# ${SCRIPT_MARK}\n${run}\n`
}

/**
 * A console does not wait for a windowed program, but a batch file does. Electron writes UTF-8 whatever the console's
 * code page, and the paths here are UTF-8 too, so the page is switched for the run.
 */
export function batchScript(binary: string, program: string): string {
  const quote = (path: string) => `"${path.replaceAll('%', '%%')}"`
  return [
    '@echo off',
    `rem ${SCRIPT_MARK}`,
    'setlocal DisableDelayedExpansion',
    `for /f "tokens=2 delims=:." %%p in ('chcp') do set WILDLY_PAGE=%%p`,
    'chcp 65001 >nul',
    'set ELECTRON_RUN_AS_NODE=1',
    `${quote(binary)} ${quote(program)} %*`,
    'set WILDLY_EXIT=%errorlevel%',
    'chcp %WILDLY_PAGE% >nul',
    'exit /b %WILDLY_EXIT%',
    '',
  ].join('\r\n')
}
