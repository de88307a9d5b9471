const SIDE = 40;
const FRAMES = 12;

/** A short clip of moving ripples, row-major. */
const truth = Float32Array.from({ length: SIDE * SIDE * FRAMES }, (_, i) => {
  const [row, column, frame] = [Math.floor(i / FRAMES / SIDE), Math.floor(i / FRAMES) % SIDE, i % FRAMES];
  return Math.sin(row / 6 + frame / 4) * Math.cos(column / 8);
});

/** The clip with about half of its entries missing. */
export const ripples = {
  data: truth.map((value) => (Math.random() < 0.5 ? NaN : value)),
  shape: [SIDE, SIDE, FRAMES],
};

export function summarise({ data, report }) {
  const squares = data.reduce((sum, value, i) => sum + (value - truth[i]) ** 2, 0);
  return `Filled ${report.filled} entries with an RMS error of ${Math.sqrt(squares / report.filled).toFixed(4)}`;
}
