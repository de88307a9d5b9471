import { Command } from 'commander';
import { version } from '../../package.json';
import { COMMANDS } from './commands/index.js';
import { EXIT } from './errors.js';
import { examples } from './flags/help.js';

/** Every command is listed, but only one that the words name is loaded: start-up is a large part of a short run. */
export async function createProgram(words: readonly string[]): Promise<Command> {
  // Commander prints its own messages, and need not hear of a reader that has gone.
  process.stdout.on('error', () => (process.exitCode = EXIT.failure));
  process.stderr.on('error', () => undefined);

  const program = new Command('dtnn')
    .description('Fills in the missing entries of video, spectral cubes, MRI volumes and traffic tables.')
    .version(version, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand('help [command]', 'print the flags of a command, with examples')
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .exitOverride()
    .addHelpText(
      'after',
      examples({
        'dtnn demo': 'See it work on a generated video.',
        'dtnn complete in.npy -o out.npy': 'Fill the NaN entries of a file.',
        'dtnn complete --help': 'List the flags of a command.',
      }),
    );
  const named = words.find((word) => Object.hasOwn(COMMANDS, word));
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    const command = program.command(name).summary(summary).showHelpAfterError(`See "dtnn ${name} --help".`);
    if (name === named) (await load()).define(command);
  }
  return program;
}
