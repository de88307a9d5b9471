export { rmse } from '../studio/clips.js';

/** The indices of the values for which something holds. */
export const where = (values, holds) => [...values.keys()].filter((at) => holds(values[at], at));
