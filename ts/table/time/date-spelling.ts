import { locateFields, MONTHS, rolesOf, WEEKDAYS, type Dates, type Field, type Fields } from './dates.js';

/** Spells a time as a column's dates are spelled, with the offset or zone of the text at index `neighbour`. */
export function dateSpeller(
  texts: readonly string[],
  { fields, order }: Dates,
): (wall: number, neighbour: number) => string {
  const modelIndex = fullest(fields);
  const model = fields[modelIndex];
  const spans = locateFields(texts[modelIndex]);
  const roles = rolesOf(model, order);

  /** True or false where some date shows it, as 03 or 3 does and 12 does not. */
  const isPadded = (field: Field): boolean | undefined => {
    const telling = fields.find((split) => /^0?\d$/.test(split[field] ?? ''));
    return telling && telling[field]?.length === 2;
  };
  const digits = (padded: boolean | undefined) => (value: number) =>
    String(value).padStart(padded === false ? 1 : 2, '0');
  const two = digits(true);
  const day = digits(isPadded(roles.day) ?? isPadded(roles.month));
  const hour = digits(isPadded('hour'));
  const named = (field: Field, names: readonly string[]): ((index: number) => string) => {
    const isWhole = fields.some((split) => (split[field]?.length ?? 0) > 4 || /^ju(ne|ly)$/i.test(split[field] ?? ''));
    return (index) => inCaseOf(model[field] ?? '', isWhole ? names[index] : names[index].slice(0, 3));
  };
  const weekday = named('weekday', WEEKDAYS);
  const monthNumber = digits(isPadded(roles.month) ?? isPadded(roles.day));
  const month = /^\D/.test(model[roles.month] ?? '')
    ? named(roles.month, MONTHS)
    : (index: number) => monthNumber(index + 1);

  return (wall, neighbour) => {
    const date = new Date(wall);
    const hours = date.getUTCHours() + (model.a === undefined ? 24 * (date.getUTCDate() - 1) : 0);
    const places = model.fraction?.length ?? 0;
    const spelled: Fields = {
      [roles.year]: String(date.getUTCFullYear()).slice(model[roles.year]?.length === 2 ? 2 : 0),
      [roles.month]: month(date.getUTCMonth()),
      [roles.day]: day(date.getUTCDate()),
      weekday: weekday((date.getUTCDay() + 6) % 7),
      hour: hour(model.half === undefined ? hours : hours % 12 || 12),
      minute: two(date.getUTCMinutes()),
      second: two(date.getUTCSeconds()),
      fraction: String(date.getUTCMilliseconds()).padStart(3, '0').padEnd(places, '0').slice(0, places),
      half: inCaseOf(model.half ?? '', hours < 12 ? 'A' : 'P'),
      zone: fields[neighbour].zone,
    };
    return spans.reduceRight(
      (text, [field, [start, end]]) => text.slice(0, start) + (spelled[field] ?? '') + text.slice(end),
      texts[modelIndex],
    );
  };
}

/** The date that spells out the most, since programs drop a midnight or a zero fraction. */
function fullest(fields: readonly Fields[]): number {
  const detail = ({ hour, minute, second, fraction = '' }: Fields): number =>
    [hour, minute, second].filter(Boolean).length + fraction.length;
  const details = fields.map(detail);
  return details.indexOf(details.reduce((a, b) => Math.max(a, b)));
}

function inCaseOf(model: string, name: string): string {
  if (model === model.toUpperCase()) return name.toUpperCase();
  return model === model.toLowerCase() ? name.toLowerCase() : name;
}
