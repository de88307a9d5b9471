// What a column's name says about it. Names only break ties that the cells leave, and `keys` and `value` overrule them.

/** A name in lower case, with its words apart. */
function words(name: string): string {
  return name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()

    .replace(/[\s_.-]+/g, ' ')
    .trim();
}

const UNIT = String.raw`(?: ?[([].*)?`;

function matcher(pattern: string, suffix = ''): (name: string) => boolean {
  const whole = new RegExp(`^(?:${pattern})${suffix}$`);
  return (name) => whole.test(words(name.slice(0, 100)));
}

export const namesTime = matcher(
  '(?:(?:utc|local|unix|start) ?)?(?:date|(?:date ?)?time|time ?(?:stamp|step)|ts|t|step|epoch)(?: (?:utc|local|s|ms|start|end))?' +
    '|datum|zeit(?:stempel|punkt)?|fecha|时间|日期',
  UNIT,
);

/** What was measured. */
export const namesSubject = matcher(
  '(?:.* )?id|(?:sensor|station|detector|site|link|node|segment|location|road|lane)(?: ?(?:id|no|number|name|code))?' +
    '|origin|destination',
);

const namesMember = matcher(
  '(?:patient|subject|participant|person|respondent|user|customer|household|animal|shop|store|firm|company|school' +
    '|country|city|plot|well|meter|device|machine|product|item|sku|ticker|symbol)(?: ?(?:id|no|number|name|code))?',
);

/** Whom or what several rows may be about. */
export function namesGroup(name: string): boolean {
  return namesSubject(name) || namesMember(name);
}

/** Digits that are no quantity. */
export const namesCode = matcher(
  '(?:.* )?(?:code|(?:post|zip)code|zip|plz|fips|(?:tele)?phone(?: (?:no|number))?|isbn|ean)',
);

export const namesLongitude = matcher('(?:.* )?(?:lon|lng|longitude)|long', UNIT);

export const namesLatitude = matcher('(?:.* )?(?:lat|latitude)', UNIT);

export const namesEasting = matcher('x(?: ?coord(?:inate)?)?|utm ?[xe]|(?:.* )?easting', UNIT);

export const namesNorthing = matcher('y(?: ?coord(?:inate)?)?|utm ?[yn]|(?:.* )?northing', UNIT);

export const namesPosition = matcher(
  'idx|index|(?:time|row) (?:idx|index)|unnamed: 0|do ?y|year|month|week|day|weekday|hour|minute|slot|interval' +
    '|(?:day|hour|time) of (?:day|week|year)',
);

export function namesIdentifier(name: string): boolean {
  return namesSubject(name) || namesPosition(name);
}

export const namesCounter = matcher(
  '(?:rec(?:ord)?|row|line|obs(?:ervation)?|sample|scan|seq(?:uence)?|serial|entry)(?: ?(?:no|nr|num(?:ber)?|names?|#))?' +
    '|no|nr|#|counter',
);

export const namesCoordinate = matcher('[ijkxyz]|row|col|column|band|frame|slice|wavelength');

export const namesPlace = matcher('[xyz]|row|col|column|slice|lat(?:itude)?|lon(?:g|gitude)?|depth', UNIT);

export const namesBand = matcher('band|wavelength', UNIT);

const CALENDAR_UNITS = [
  ['year', matcher('year|yr|yyyy')],
  ['quarter', matcher('quarter|qtr')],
  ['month', matcher('month|mo|mon')],
  ['week', matcher('week')],
  ['dayOfYear', matcher('do ?y|day of year|dayofyear|[jy] ?day|julian ?day')],
  ['day', matcher('day|dy')],
  ['hour', matcher('hour|hr|hour of day')],
  ['minute', matcher('minute|min')],
  ['slot', matcher('slot|interval|time of day')],
] as const;

export type CalendarUnit = (typeof CALENDAR_UNITS)[number][0];

/** The part of a time that a column is named after. A `slot` is any division of the day. */
export function calendarUnit(name: string): CalendarUnit | undefined {
  return CALENDAR_UNITS.find(([, isNamed]) => isNamed(name))?.[0];
}

export const namesValue = matcher('value|val|wert|valeur|valor', UNIT);

export const namesComment = matcher('remarks?|comments?|notes?');

const namesFlag = matcher('flags?|status|quality');

export function namesRemark(name: string): boolean {
  return namesComment(name) || namesFlag(name);
}

export const namesTotal = matcher(
  '(?:grand )?totals?:?|sum:?|mean|average|summe|gesamt|totaal|totale|合计|总计|合計|итого',
);

/** The header of the long table that stands for a tensor without labels. */
export function indexHeader(axisCount: number): string[] {
  const nameOf = (axis: number): string => 'ijklmnop'.at(axis) ?? `i${axis + 1}`;
  return [...Array.from({ length: axisCount }, (_, axis) => nameOf(axis)), 'value'];
}
