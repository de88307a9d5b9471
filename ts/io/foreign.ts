// Formats that people bring and that are not read here, each with a way to convert it.
import { extensionOf, hasExtension, baseName } from './support/names.js';

interface Foreign {
  title: string;
  extensions: readonly string[];
  /** Matches the start of a file, read as Latin-1. */
  signature?: RegExp;
  advice: (file: string) => string;
}

const FOREIGN: readonly Foreign[] = [
  {
    title: 'DICOM',
    extensions: ['.dcm', '.dicom', '.ima'],
    signature: /^[^]{128}DICM/,
    advice: () => 'Convert its folder to NIfTI first: dcm2niix FOLDER',
  },
  {
    title: 'FITS',
    extensions: ['.fits', '.fit', '.fts', '.fz'],
    signature: /^SIMPLE {2}=/,
    advice: (file) => `Convert it first: gdal_translate ${file} image.tif`,
  },
  {
    title: 'HEIC',
    extensions: ['.heic', '.heif', '.hif'],
    signature: /^[^]{4}ftyp(he[iv][cxms]|m[is]f1(?![^]{0,40}avi[fs]))/,
    advice: (file) => `Convert it first: heif-convert ${file} photo.png`,
  },
  {
    title: 'a video',
    extensions: ['.mp4', '.m4v', '.mov', '.mkv', '.avi', '.webm', '.gif'],
    advice: (file) =>
      `The command line and dtnn/node read most through ffmpeg. Or convert it first: ffmpeg -i ${file} -pix_fmt yuv444p video.y4m`,
  },
];

/** A name for a command that the user may paste. One that a shell or ffmpeg would act on gives way to a plain one. */
function asArgument(name: string): string {
  return /^\w[\w.-]*$/.test(baseName(name)) ? baseName(name) : `input${extensionOf(name).replace(/[^\w.]/g, '')}`;
}

/** Why a file is not read, if its start or its name tells. */
export function refusalOf(name: string, start = ''): string | undefined {
  const foreign =
    FOREIGN.find(({ signature }) => signature?.test(start)) ??
    FOREIGN.find(({ extensions }) => hasExtension(name, ...extensions));
  return foreign && `${name}: This is ${foreign.title}, which is not read here. ${foreign.advice(asArgument(name))}`;
}
