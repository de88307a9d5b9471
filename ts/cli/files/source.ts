import type { Dataset, NamedBytes } from 'dtnn/io';
import { createWorkspace, type Workspace } from 'dtnn/node';
import { note } from '../flags/wording.js';
import { whileBlocking } from '../interrupt.js';
import { warn } from '../terminal/streams.js';

/** The path that stands for standard input or output. */
export const STANDARD_STREAM = '-';

/** The files of one command. */
export class Sources {
  readonly workspace: Workspace;
  /**
   * The command's own input, once it is loaded, since masks may be variables of it. One that is read by parts has no
   * files here, and reads its variables itself.
   */
  input?: { files: NamedBytes[]; readVariable?: (name: string) => Promise<Dataset> };

  constructor({ force }: { force?: boolean } = {}) {
    this.workspace = createWorkspace({ overwrite: force, onNote: note, onWarning: warn });
  }

  load(path: string): Promise<NamedBytes[]> {
    return whileBlocking(() => this.workspace.load(path));
  }

  /** It is loaded once, since a pipe cannot be read again. */
  async loadInput(path: string): Promise<NamedBytes[]> {
    if (!this.input?.files.length) this.input = { files: await this.load(path) };
    return this.input.files;
  }

  close(): void {
    this.workspace.close();
  }
}
