import { existsSync } from 'node:fs'
import { Command, CommanderError, Option } from 'commander'
import { z } from 'zod'
import { UserError } from '../../src-core/contract/errors.ts'
import { VERSION } from '../engine/installation.ts'
import {
  CHECK_FLAGS,
  DESCRIBE_FLAGS,
  PLACEBO_FLAGS,
  SERVE_FLAGS,
  SIMULATE_FLAGS,
  TEST_FLAGS,
  type FlagGroups,
} from './flags.ts'
import { readOptions, type Options } from './options.ts'
import { Interrupted, Terminal, type Streams } from './terminal.ts'

const EXIT = { success: 0, fault: 1, mistake: 2, interrupted: 130 }
const FILE = 'a data file (CSV, Excel, Stata, SPSS, SAS transport, Parquet) or a .wildly project'
const ANALYSIS_EXAMPLE = "panel.dta --model 'y ~ law | state + year' --cluster state --param law --time year"

const DATA_COMMANDS = [
  { name: 'test', summary: 'estimate an effect and test it', flags: TEST_FLAGS, example: ANALYSIS_EXAMPLE },
  {
    name: 'check',
    summary: 'see how often each test rejects a true null on your design',
    flags: CHECK_FLAGS,
    example: ANALYSIS_EXAMPLE,
  },
  {
    name: 'placebo',
    summary: 'test invented laws on your outcome',
    flags: PLACEBO_FLAGS,
    example: "panel.dta --model 'y ~ 1 | state + year' --cluster state --time year --treated 1,2,5",
  },
] as const

const serveFlags = z.object({ port: z.int().min(0).max(65_535).optional(), open: z.boolean().optional() })

/** Runs one command and returns its exit code. */
export async function runProgram(args: readonly string[], streams: Streams): Promise<number> {
  const terminal = new Terminal(streams)
  try {
    await buildProgram(terminal).parseAsync(args, { from: 'user' })
    return EXIT.success
  } catch (error) {
    if (error instanceof Interrupted) return EXIT.interrupted
    if (error instanceof CommanderError && error.exitCode === 0) return EXIT.success
    if (error instanceof CommanderError || error instanceof UserError) {
      terminal.tell(`Error: ${error instanceof UserError ? error.message : usageMistake(error)}`)
      return EXIT.mistake
    }
    if (process.env.WILDLY_DEBUG) throw error
    const cause = error instanceof Error ? error.message : String(error)
    terminal.tell(
      `Error: Wildly met an unexpected fault: ${cause}. Please report it; WILDLY_DEBUG=1 shows where it arose.`,
    )
    return EXIT.fault
  }
}

function usageMistake({ code, message }: CommanderError): string {
  const [problem, suggestion] = message.replace(/^error: /, '').split('\n')
  const remedy =
    code === 'commander.excessArguments'
      ? 'Put quotes around a formula or a name with spaces, and no spaces in a list.'
      : (suggestion?.replace(/^\(|\)$/g, '') ?? 'Add --help to see what the command takes.')
  return `${problem[0].toUpperCase()}${problem.slice(1).replace(/\.?$/, '.')} ${remedy}`
}

function buildProgram(terminal: Terminal): Command {
  // Each command imports its own code, so that none waits for another's.
  const program = new Command('wildly')
    .description('Inference with clustered data. With no command, it opens the window.')
    .version(VERSION)
    .exitOverride()
    .enablePositionalOptions()
    .helpCommand(true)
    .configureOutput({ writeOut: (text) => terminal.print(text), outputError: () => {} })
    .hook('preAction', (_, command) => {
      terminal.quiet = command.getOptionValue('quiet') === true
    })

  // The window's arguments are checked here, so that a mistyped command is called that.
  program
    .argument('[file]', `${FILE} to open`)
    .allowUnknownOption()
    .allowExcessArguments()
    .action(async (file?: string) => {
      checkWindowArguments(program)
      await (await import('../electron/launch.ts')).launchDesktop(file)
    })

  addCommand(program, 'serve', 'open the same window in a browser, on this machine only', SERVE_FLAGS, 'panel.dta')
    .argument('[file]', `${FILE} to open`)
    .action(async (file: string | undefined, options: Options) => {
      const settings = readOptions(serveFlags, options)
      await (await import('../browser/serve.ts')).runServer({ file, ...settings })
    })
  addCommand(
    program,
    'describe',
    'list the columns of a file, or tabulate their means and balance',
    DESCRIBE_FLAGS,
    'trial.dta --columns age,score --by treated --cluster school',
  )
    .argument('<file>', FILE)
    .action(async (file: string, options: Options) => (await import('./describe.ts')).describe(file, options, terminal))
  for (const { name, summary, flags, example } of DATA_COMMANDS) {
    addCommand(program, name, summary, flags, example)
      .argument('<file>', FILE)
      .action(async (file: string, options: Options) =>
        (await import('./run-request.ts')).runRequest(name, file, options, terminal),
      )
  }
  addCommand(
    program,
    'simulate',
    'run the tests on generated data',
    SIMULATE_FLAGS,
    '--design did --clusters 50 --sizes states --treated 1,2,5',
  ).action(async (options: Options) => (await import('./run-request.ts')).runRequest('simulate', '', options, terminal))
  program
    .command('methods')
    .description('list the tests')
    .action(async () => terminal.print(await (await import('./catalogue.ts')).listMethods()))
  program
    .command('presets')
    .description('list the experiments from the papers')
    .action(async () => terminal.print(await (await import('./catalogue.ts')).listPresets()))
  return program
}

function addCommand(program: Command, name: string, summary: string, groups: FlagGroups, example: string): Command {
  const command = program.command(name).description(summary).allowExcessArguments(false)
  for (const [heading, flags] of Object.entries(groups)) {
    for (const [syntax, help, read] of flags) {
      const option = new Option(syntax, help).helpGroup(`${heading}:`)
      const [flag] = syntax.split(' ')
      command.addOption(
        read ? option.argParser((text, previous: never) => read(text, flag, previous) as never) : option,
      )
    }
  }
  return command.addHelpText('after', `\nExample:\n  wildly ${name} ${example}`)
}

function checkWindowArguments({ args, commands }: Command): void {
  const [first, second] = args
  if (first === undefined || (existsSync(first) && second === undefined)) return
  const remedy = `Name a file to open, or start with one of: ${commands.map((command) => command.name()).join(', ')}.`
  if (existsSync(first) || first.startsWith('-')) {
    throw new UserError(`"${first.startsWith('-') ? first : second}" needs a command before it.`, remedy)
  }
  throw new UserError(`There is no command or file named "${first}".`, remedy)
}
