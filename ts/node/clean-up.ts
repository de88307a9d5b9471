/** Runs a step, and then `cleanUp`, even if the process exits in between. */
export async function withCleanUp<Result>(step: () => Promise<Result>, cleanUp: () => void): Promise<Result> {
  process.on('exit', cleanUp);
  try {
    return await step();
  } finally {
    process.off('exit', cleanUp);
    cleanUp();
  }
}
