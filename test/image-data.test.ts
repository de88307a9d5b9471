import { fromImageData, toImageData } from 'dtnn';
import { describe, expect, it } from 'vitest';

const row = (...pixels) => ({ width: pixels.length, height: 1, data: Uint8ClampedArray.from(pixels.flat()) });
const first = row([1, 2, 3, 255], [9, 9, 9, 0]);
const second = row([0, 0, 0, 255], [4, 5, 6, 1]);
const coded = (code, text) => expect.objectContaining({ code, message: expect.stringContaining(text) });

describe('fromImageData', () => {
  it('reads a picture, with transparent pixels as gaps', () => {
    expect(fromImageData(first)).toEqual({ shape: [1, 2, 3], data: Float32Array.of(1, 2, 3, NaN, NaN, NaN) });
  });

  it('puts frames before channels, and keeps black and faint pixels', () => {
    expect(fromImageData([first, second])).toEqual({
      shape: [1, 2, 2, 3],
      data: Float32Array.of(1, 2, 3, 0, 0, 0, NaN, NaN, NaN, 4, 5, 6),
    });
  });

  it.each([
    [[], 'INVALID_TENSOR', 'empty'],
    [null, 'INVALID_TENSOR', 'Frame 0'],
    [[first, { ...first, width: 3 }], 'INVALID_TENSOR', 'Frame 1'],
    [{ ...first, data: new Float32Array(8) }, 'INVALID_TENSOR', '4 bytes'],
    [[first, { ...first, width: 1, height: 2 }], 'SHAPE_MISMATCH', '2 x 1'],
  ])('refuses bad frames (%#)', (images, code, text) => {
    expect(() => fromImageData(images)).toThrow(coded(code, text));
  });
});

describe('toImageData', () => {
  it('undoes fromImageData', () => {
    expect(toImageData(fromImageData(first))).toMatchObject(row([1, 2, 3, 255], [0, 0, 0, 0]));
    const frame = toImageData(fromImageData([first, second]), { frame: 1 });
    expect(frame).toMatchObject(row([0, 0, 0, 255], [4, 5, 6, 255]));
  });

  it('draws a band in grey, scaled and clamped to the range', () => {
    const cube = { shape: [1, 3, 2], data: Float64Array.of(7, -2, 7, -0.6, 7, 5) };
    const band = toImageData(cube, { frame: 1, range: [-1, 1] });
    expect(band).toMatchObject(row([0, 0, 0, 255], [51, 51, 51, 255], [255, 255, 255, 255]));
  });

  it('draws a matrix of any element type', () => {
    const picture = toImageData({ shape: [2, 1], data: BigInt64Array.of(3n, 4n) });
    expect(picture).toMatchObject({ ...row([3, 3, 3, 255], [4, 4, 4, 255]), width: 1, height: 2 });
  });

  it('follows a layout, and takes nested arrays', () => {
    const columns = { shape: [1, 2, 3], order: 'column-major', data: [1, null, 2, null, 3, null] };
    const expected = row([1, 2, 3, 255], [0, 0, 0, 0]);
    expect(toImageData(columns)).toMatchObject(expected);
    expect(
      toImageData([
        [
          [1, 2, 3],
          [NaN, NaN, NaN],
        ],
      ]),
    ).toMatchObject(expected);
  });

  const cube = { shape: [1, 2, 5], data: new Float32Array(10) };
  it.each([
    [cube, {}, 'INVALID_TENSOR', '`frame`'],
    [cube, { frame: 5 }, 'INVALID_OPTION', '0 to 4'],
    [cube, { frame: 0, range: [1, 1] }, 'INVALID_OPTION', 'range'],
    [cube, { frame: 0, rnage: [0, 1] }, 'UNKNOWN_OPTION', 'rnage'],
    [{ ...cube, shape: [10] }, {}, 'INVALID_TENSOR', '2 to 4 axes'],
    [{ ...cube, shape: [3, 3] }, {}, 'SHAPE_MISMATCH', 'needs 9'],
  ])('refuses what it cannot draw (%#)', (tensor, options, code, text) => {
    expect(() => toImageData(tensor, options)).toThrow(coded(code, text));
  });
});
