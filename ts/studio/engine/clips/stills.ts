import { type DecodedFrame, type Reel, withoutAlpha } from './footage.js';

/** Up to so many frames ahead, decoding on is taken to be quicker than going back to a key frame. */
const NEAR_FRAMES = 30;

/** The frames that the page shows. Its decoder stays open, since the next one wanted is most often the next in the file. */
export class Stills {
  readonly #reel: Reel;
  #frames?: AsyncGenerator<DecodedFrame, void>;
  #last?: DecodedFrame;

  constructor(reel: Reel) {
    this.#reel = reel;
  }

  /** In RGB. A call must wait for the one before it. */
  at(index: number): Promise<Uint8Array<ArrayBuffer>> {
    const ahead = index - (this.#last?.index ?? Infinity);
    const anew = (): Promise<Uint8Array<ArrayBuffer>> => this.close().then(() => this.#decodeUpTo(index));
    // A browser may have taken back a decoder that stood idle.
    return ahead >= 0 && ahead <= NEAR_FRAMES ? this.#decodeUpTo(index).catch(anew) : anew();
  }

  async #decodeUpTo(index: number): Promise<Uint8Array<ArrayBuffer>> {
    const frames = (this.#frames ??= this.#reel.frames(index));
    while (this.#last?.index !== index) {
      this.#last = undefined;
      const next = await frames.next();
      if (next.done) throw new Error(`The clip has no frame ${index + 1}.`);
      this.#last = next.value;
    }
    return withoutAlpha(await this.#last.read());
  }

  async close(): Promise<void> {
    const frames = this.#frames;
    this.#frames = this.#last = undefined;
    await frames?.return();
  }
}
