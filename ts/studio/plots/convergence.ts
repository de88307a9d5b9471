import { shortNumber } from '../../display/numbers.js';
import type { Studio } from '../state.js';
import { find } from '../ui/dom.js';
import { type Curve, Plot } from './plot.js';

/** DTNN's objective, and the relative change of each variable, by iteration. */
export function mountConvergencePlots(studio: Studio): void {
  const plotOf = (id: string, curves: Curve[], logarithmic: boolean): Plot =>
    new Plot(find(id, HTMLElement), { curves, logarithmic, formatX: String, formatY: (y) => shortNumber(y, 3) });
  const objective = plotOf('objective-plot', [{ label: 'Objective', colour: 'accent', style: 'line' }], false);
  const changes = plotOf(
    'changes-plot',
    [
      { label: 'Estimate', colour: 'accent', style: 'line' },
      { label: 'Dictionary', colour: 'filled', style: 'line' },
      { label: 'Codes', colour: 'third', style: 'line' },
    ],
    true,
  );

  studio.watch(['run', 'dark'], ({ run }) => {
    const history = run?.history;
    find('convergence', HTMLElement).hidden = !history;
    if (!history) return;
    objective.show(1, [history.objective]);
    changes.show(1, [history.estimateChange, history.dictionaryChange, history.codesChange]);
  });
}
