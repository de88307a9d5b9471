import type { Command } from 'commander';
import { usageError } from '../errors.js';
import { printSummary, SUMMARY_FORMATS } from '../evaluation/formats.js';
import { reportProblems } from '../evaluation/problems.js';
import { Sources } from '../files/source.js';
import { examples } from '../flags/help.js';
import { oneOf } from '../flags/values.js';
import type { Experiment, PaperFlags } from '../paper/experiment.js';
import { EXPERIMENTS } from '../paper/index.js';
import { say } from '../terminal/streams.js';

export function define(command: Command): void {
  command
    .description(
      'Runs an experiment of Jiang, Zhao, Zhang and Ng (2023) on your data, by default with the settings of that paper. ' +
        'Each prints a table, and a figure is also drawn as SVG.',
    )
    .addHelpText(
      'after',
      examples({
        'dtnn paper table-1 foreman.npy --format latex': 'Seven methods at five rates.',
        'dtnn paper figure-3 cube.hdr --crop :100,:100,: --bands 68,12,4': 'Pseudo-colour views of a part of a cube.',
        'dtnn paper figure-8 --atoms 100': 'See a known dictionary being found.',
        'dtnn paper table-1 --help': 'List the flags of an experiment.',
      }),
    );
  for (const [name, experiment] of Object.entries(EXPERIMENTS)) {
    const each = command.command(name).description(experiment.title);
    each.showHelpAfterError(`See "dtnn paper ${name} --help".`).optionsGroup('Output:');
    if (experiment.draws) {
      each
        .option('-o, --output <file>', 'the figure', `${name}.svg`)
        .option('-f, --force', 'allow it to overwrite an input');
    }
    each
      .option('--format <name>', `of the table: ${SUMMARY_FORMATS.join(', ')} (default: text)`, oneOf(SUMMARY_FORMATS))
      .option('-q, --quiet', 'show no progress')
      .optionsGroup('Experiment:');
    experiment.define(each);
    each.action(() => perform(experiment, { ...each.opts<PaperFlags>(), input: each.args[0] }));
  }
}

async function perform(experiment: Experiment, flags: PaperFlags): Promise<void> {
  const { output } = flags;
  if (output !== undefined && !/\.svg$/i.test(output)) {
    throw usageError(`The figure is an SVG file, so ${output} must end in .svg.`);
  }
  const sources = new Sources(flags);
  const run = await experiment.prepare(flags, sources);
  const outputOf = output === undefined ? undefined : await sources.workspace.reserveBytes(output);

  const { summary, figure, evaluations = [] } = await run();
  await printSummary(summary, flags.format);
  if (figure && outputOf) {
    const { drawFigure } = await import('../paper/drawing/sheet.js');
    await sources.workspace.save([outputOf([Buffer.from(await drawFigure(figure))])]);
    if (!flags.quiet) say(`The figure is ${output}.`);
  }
  reportProblems(evaluations);
}
