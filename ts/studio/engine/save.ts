import type { FloatArray } from 'dtnn';
import { type Dataset, fileExtensions, write } from 'dtnn/io';
import { zipSync } from 'fflate';

/** The input's own format and type, or floats in a format that holds any shape. */
export type SaveFormat = 'input' | 'npy' | 'mat';

export interface Download {
  file: File;
  /** What the format could not keep. */
  notes: string[];
}

/** "scan.nii.gz" gives "scan" and ".nii.gz". A folder's name has no extension, even if it has a dot. */
function splitName(name: string, { format }: Dataset): [stem: string, extension: string] {
  const extension = [...fileExtensions(format), '.hdr'].find((known) => name.toLowerCase().endsWith(known)) ?? '';
  return [name.slice(0, name.length - extension.length), extension];
}

/** Several files, such as an ENVI pair or frames, come as one ZIP archive: a page may start only one download. */
export async function encode(
  data: FloatArray,
  like: Dataset,
  inputName: string,
  format: SaveFormat,
): Promise<Download> {
  const [inputStem, inputExtension] = splitName(inputName, like);
  const stem = `${inputStem}-completed`;
  // Frames that came as files are labelled with their names.
  const isFolder = like.axes?.some(({ name, labels }) => name === 'frame' && labels);
  const ownExtension = inputExtension || (isFolder ? '' : fileExtensions(like.format)[0]);
  const floats = data instanceof Float32Array ? 'float32' : 'float64';
  const notes: string[] = [];
  const files = await write(
    { data, shape: like.shape },
    {
      like,
      onNote: (note) => notes.push(note),
      ...(format === 'input'
        ? { name: stem + ownExtension, format: like.format }
        : { name: `${stem}.${format}`, dtype: floats }),
    },
  );
  if (files.length === 1) return { file: new File(files[0].chunks, files[0].name), notes };
  const archive = zipSync(Object.fromEntries(files.map(({ name, bytes }) => [name, bytes])), { level: 0 });
  return { file: new File([archive], `${stem}.zip`), notes };
}
