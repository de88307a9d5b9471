import { fit, type FitTableOptions } from 'dtnn';
import { optionsFor } from '../data/settings.js';
import { isLocked, type Studio } from '../state.js';
import { saveFile } from '../ui/dom.js';
import { job } from './job.js';

/** Learns from the table on show, as its columns and options are set, and downloads the model. */
export async function saveModel(studio: Studio): Promise<void> {
  const { source, settings } = studio.state;
  if (!source?.matrix || isLocked(studio.state)) return;
  const { file, options } = source.matrix;
  const { effort, seed, bounds, outliers } = optionsFor(source, settings) as FitTableOptions;
  await job(studio, 'Could not learn a model', async (watch) => {
    const model = await fit(file, { ...options, effort, seed, bounds, outliers, ...watch });
    saveFile(new File([JSON.stringify(model)], `${source.request.name.replace(/\.\w+$/, '')}-model.json`));
  });
}
