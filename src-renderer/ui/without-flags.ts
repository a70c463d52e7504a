/** Messages that the command line shares name its flags in parentheses, which mean nothing in the window. */
export function withoutFlags(message: string): string {
  return message.replace(/ \(--[a-z].*?\)(?=[.,;]| |$)/g, '')
}
