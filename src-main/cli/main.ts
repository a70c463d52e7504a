import { runProgram } from './program.ts'

// A reader such as `head` may stop early, which is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE')
    process.stderr.write(`Error: The results could not be written (${error.code}). Check the disk.\n`)
  process.exit(error.code === 'EPIPE' ? 0 : 2)
})

process.exitCode = await runProgram(process.argv.slice(2), process)
