/** The closing section of a command's help, from command lines and what each does. */
export function examples(purposes: Record<string, string>): string {
  const entries = Object.entries(purposes).map(([line, purpose]) => `  # ${purpose}\n  ${line}`);
  return `\nExamples:\n${entries.join('\n\n')}`;
}
