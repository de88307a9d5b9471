// A message names an option in backticks, as `maxGap`, or with a value, as `outliers: 'trust'` or `header: false`.
// Text of the user's stands in quotes. A front end has flags or fields for the options, and spells them its own way.

/** An option that a message names. */
export interface OptionMention {
  name: string;
  /** The value that the message gives it, without quotes: `trust`, `false` or `[]`. */
  value?: string;
}

const QUOTATION_OR_MENTION = /"[^"\n]*"|\B'[^'\n]*'\B|`(\w+)(?:: '?([^`']*)'?)?`/g;

/**
 * The message of an error, a warning or a note, with each option as `spell` gives it, such as a flag or the label of
 * a field. Where that gives nothing, the option stays as it is.
 */
export function spellOptions(message: string, spell: (option: OptionMention) => string | undefined): string {
  return message.replace(QUOTATION_OR_MENTION, (text, name?: string, value?: string) =>
    name === undefined ? text : (spell({ name, value }) ?? text),
  );
}

/** The names of the options that a message names, each once. */
export function optionsIn(message: string): string[] {
  const names = new Set<string>();
  spellOptions(message, ({ name }) => void names.add(name));
  return [...names];
}

/** A warning with the options that it names, if there are any. */
export function withOptions<Remark extends { message: string }>(remark: Remark): Remark & { options?: string[] } {
  const options = optionsIn(remark.message);
  return options.length > 0 ? { ...remark, options } : remark;
}
