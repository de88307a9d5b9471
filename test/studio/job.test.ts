import { expect, test } from 'vitest';
import { job } from '../../ts/studio/actions/job.js';

test('a job that fails says so, and cancels what is left of its work', async () => {
  const studio = { state: {}, update: (change) => Object.assign(studio.state, change) };
  let watched;
  const outcome = await job(studio, 'Could not mend', async ({ signal }) => {
    watched = signal;
    throw new Error('The engine has died.');
  });
  expect(outcome).toBe('failed');
  expect(studio.state).toMatchObject({ running: false, error: { detail: 'The engine has died.' } });
  expect(watched.aborted).toBe(true);
});
