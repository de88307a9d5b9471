// The values that mark gaps, as people type them.

/** A comma separates two, unless it stands between digits as in -999,9. */
export function splitMarkers(text: string): string[] {
  const markers = text.split(/;|,(?!\d)|(?<!\d),|(?<=\d)\s+(?=[-\d])/).map((marker) => marker.trim());
  return [...new Set(markers.filter(Boolean))];
}

/** The number that a marker is, with either decimal mark; otherwise its text. */
export function valueOfMarker(marker: string): number | string {
  const value = Number(marker.replace('−', '-').replace(',', '.'));
  return Number.isNaN(value) && marker.toLowerCase() !== 'nan' ? marker : value;
}
