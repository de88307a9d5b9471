import type { Command } from 'commander';
import type { MethodName, NumericArray, Tensor } from 'dtnn';
import { formatOf } from 'dtnn/io';
import { createMask, GAP_PATTERNS, psnr, type GapPattern } from 'dtnn/metrics';
import { createWorkspace } from 'dtnn/node';
import { formatShape, formatShare } from '../../display/numbers.js';
import { SAMPLES } from '../../samples/index.js';
import { runCompletion } from '../completion.js';
import { usageError } from '../errors.js';
import { hide, zeroFilled } from '../evaluation/hiding.js';
import { examples } from '../flags/help.js';
import { METHODS } from '../flags/methods.js';
import { integer, oneOf, share } from '../flags/values.js';
import { displayRange, paint, Slicer, type Picture } from '../pictures/plane.js';
import { encodePng } from '../pictures/png.js';
import { comparisonStrip } from '../pictures/strip.js';
import { formatFields } from '../terminal/fields.js';
import { print, warn } from '../terminal/streams.js';
import { summarise } from '../terminal/summary.js';

type SampleName = keyof typeof SAMPLES;

interface Flags {
  output: string;
  sample: SampleName;
  rate: number;
  pattern: GapPattern;
  method: MethodName;
  seed: number;
}

export function define(command: Command): void {
  const samples = Object.keys(SAMPLES) as SampleName[];
  command
    .description('Generates a scene, removes most of it, fills it in again, and draws the three side by side.')
    .option('-o, --output <file>', 'the picture', 'dtnn-demo.png')
    .option('--sample <name>', samples.join(', '), oneOf(samples), 'video')
    .option('--rate <share>', 'the share of entries to keep', share, 0.2)
    .option('--pattern <name>', GAP_PATTERNS.join(', '), oneOf(GAP_PATTERNS), 'random')
    .option('--method <name>', METHODS.join(', '), oneOf(METHODS), 'auto')
    .option('--seed <n>', 'another seed gives another scene and other gaps', integer, 0)
    .action(demo)
    .addHelpText(
      'after',
      examples({
        'dtnn demo': 'A video with four fifths of its pixels gone.',
        'dtnn demo --sample cube --pattern stripes --rate 50%': 'A spectral cube with dead detector columns.',
      }),
    );
}

async function demo({ output, sample, rate, pattern, method, seed }: Flags): Promise<void> {
  if (formatOf(output) !== 'png') throw usageError(`The picture is a PNG file, so ${output} must end in .png.`);
  const workspace = createWorkspace();
  const outputOf = await workspace.reserveBytes(output);

  const truth = SAMPLES[sample].make({ seed });
  const mask = createMask(truth.shape, { rate, pattern, seed });
  const observed = hide(truth, mask);
  await print(`${SAMPLES[sample].description}\nIt is ${formatShape(truth.shape)}; ${formatShare(rate)} of it is kept.`);
  const completed = await runCompletion(hide(truth, mask), { method, seed });

  const slicer = new Slicer(truth.shape);
  const slice = slicer.sliceWithGaps(mask);
  const range = displayRange([slicer.cut(truth, slice)]);
  const draw = (tensor: Tensor<NumericArray>): Picture => paint(slicer.cut(tensor, slice), range);
  const strip = comparisonStrip({ observed: draw(observed), completed: draw(completed), truth: draw(truth) });
  await workspace.save([outputOf([await encodePng(strip)])]);

  for (const { message } of completed.report.warnings) warn(message);
  const results = formatFields([
    ['PSNR before', `${psnr(truth, zeroFilled(observed)).toFixed(2)} dB (gaps as zeros)`],
    ['PSNR after', `${psnr(truth, completed).toFixed(2)} dB`],
    ['Picture', output],
  ]);
  await print(`${summarise(completed.report)}\n\n${results}`);
}
