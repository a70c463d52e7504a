// The reasons for a quick test in place of a slow bootstrap.
import { count, counted, type Message, message, ownWords } from '../contract/message.ts'
import type { DesignFacts } from './facts.ts'
import type { SlowerTest } from './grades.ts'

function duration(seconds: number): Message {
  if (seconds < 90) return message`a minute`
  return seconds < 5400 ? counted(Math.round(seconds / 60), 'minute') : counted(Math.round(seconds / 3600), 'hour')
}

/** `name` is the bootstrap's, as the list of tests has it. */
export function offerOf({ seconds }: SlowerTest, name: string): Message {
  return message`The wild cluster bootstrap should give much the same answer, and takes about ${duration(seconds)} here with 9,999 draws. It runs only if you add ${ownWords(name)} to the tests.`
}

export function reasonsForQuickTest({ clusters }: DesignFacts, slower: SlowerTest): Message[] {
  return [
    message`There are ${count(clusters)} clusters, and hundreds of them carry the estimate. The usual clustered t test is accurate in designs like this one.`,
    offerOf(slower, slower.method.toUpperCase()),
  ]
}
