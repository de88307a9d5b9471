import { createWorkspace } from 'dtnn/node';

/** Names in a file may hold escape sequences, which a terminal would obey. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\uFFFD');
}

/** A line for the user, on standard error. */
export function say(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

export function warn(message: string): void {
  say(`warning: ${message}`);
}

/** Writes to standard output, and waits until it has been taken. */
export async function emit(text: string): Promise<void> {
  const workspace = createWorkspace();
  await workspace.save([(await workspace.reserveBytes('-'))([Buffer.from(text)])]);
}

/** A command's result, on standard output. */
export function print(text: string): Promise<void> {
  return emit(`${printable(text)}\n`);
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
