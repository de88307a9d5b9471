/** By extension, ffmpeg's names of the containers that are read and written through it. */
const CONTAINERS = { mp4: 'mp4', m4v: 'mp4', mov: 'mov', mkv: 'matroska', webm: 'webm', gif: 'gif' } as const;

export type Container = (typeof CONTAINERS)[keyof typeof CONTAINERS];

/** Whether a file of this name is read and written through ffmpeg. */
export function isVideoName(name: string): boolean {
  return containerOf(name) !== undefined;
}

export function containerOf(name: string): Container | undefined {
  return Object.entries(CONTAINERS).find(([extension]) => name.toLowerCase().endsWith(`.${extension}`))?.[1];
}
