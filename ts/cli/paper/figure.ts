// A figure as plain data. The experiments make it, and `drawing/` turns it into SVG.
import type { Range } from '../../display/range.js';
import type { Plane } from '../pictures/plane.js';

export interface Figure {
  title: string;
  /** Sentences under the title. */
  notes: string[];
  /** How many panels stand side by side. */
  columns: number;
  panels: (Chart | Image)[];
}

export interface ChartAxis {
  label: string;
  isLogarithmic?: boolean;
  domain?: Range;
}

export interface Point {
  x: number | string;
  y: number;
  /** Drawn as a bar to either side. */
  spread?: number;
}

export interface Series {
  /** A chart has a legend if its series have names. */
  name?: string;
  points: Point[];
  /** Which colour it takes, if not that of its place. */
  colour?: number;
  /** By default a line, with dots if the points are few. */
  hasOnlyDots?: boolean;
}

export interface Chart {
  title: string;
  x: ChartAxis;
  y: ChartAxis;
  series: Series[];
}

export interface Image {
  title: string;
  /** Beside the title, such as a score. */
  detail?: string;
  plane: Plane;
  range: Range;
  /** Shows the values on a scale of colours, with a bar. Otherwise they are grey, or red, green and blue. */
  isMapped?: boolean;
  /** The row and the column at the middle of an area that is shown again below, enlarged. */
  zoom?: readonly number[];
}
