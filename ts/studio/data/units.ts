/** How files spell a unit, and its sign. CF writes "1" for a pure number. */
const SIGNS: readonly (readonly [spelling: RegExp, sign: string])[] = [
  [/^((deg(rees?)?|°)[_ ]?c(elsius)?|celsius)$/i, '°C'],
  [/^((deg(rees?)?|°)[_ ]?f(ahrenheit)?|fahrenheit)$/i, '°F'],
  [/^(deg(rees?)?[_ ]?k(elvin)?|kelvins?)$/i, 'K'],
  [/^degrees?$/i, '°'],
  [/^percent$/i, '%'],
  [/^(1|-|none|unitless|dimensionless|n\/?a)$/i, ''],
];
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

const raised = (power: string): string =>
  power.replace('-', '⁻').replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);

/** A file's unit as people write it: "degree_Celsius" is "°C", and "m s-1" is "m s⁻¹". Nothing for a pure number. */
export function unitSign(spelling = ''): string | undefined {
  const text = spelling.trim();
  const sign = SIGNS.find(([pattern]) => pattern.test(text))?.[1];
  return (
    (sign ?? text.replace(/(?<=\b[a-z]+)(?:\^|\*\*|(?=-))(-?\d)\b/gi, (_, power: string) => raised(power))) || undefined
  );
}

/** Such as "18.5 °C". */
export function withUnit(number: string, unit: string | undefined): string {
  return unit ? `${number}${['°', '%'].includes(unit) ? '' : ' '}${unit}` : number;
}
