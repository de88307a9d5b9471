import { createRequire } from 'node:module';

const { api, javascript } = createRequire(import.meta.url)('@mdn/browser-compat-data');

/** TypeScript's names for the types that MDN lists under another. */
const mdnName = (type) =>
  type
    .replace(/^Readonly|Constructor$/g, '')
    .replace(/^((Big)?(Int|Uint|Float)\d+(Clamped)?Array)$/, 'TypedArray')
    .replace(/^IteratorObject$/, 'Iterator')
    .replace(/^Body$/, 'Response');

const own = (table, name) => (table && Object.hasOwn(table, name) ? table[name] : undefined);
const globalFeature = (name) => own(javascript.builtins, name) ?? own(javascript.builtins.Intl, name) ?? own(api, name);

function memberFeature(type, name) {
  const owner = globalFeature(mdnName(type));
  return own(owner, name) ?? own(owner, `${name}_static`);
}

function hasFeature(feature, browser, version) {
  return [feature.__compat.support[browser]].flat().some((entry) => {
    if (!entry.version_added || entry.flags || entry.prefix || entry.alternative_name) return false;
    return entry.version_added.replace('≤', '').localeCompare(version, 'en', { numeric: true }) <= 0;
  });
}

/**
 * Forbids built-in globals, methods and properties that one of the given browsers lacks, by MDN's tables. It goes by
 * types, so it tells an array's `with` from any other. Where code has a fallback, disable it for the line and say so.
 */
export const oldestBrowsers = {
  meta: {
    type: 'problem',
    schema: [{ type: 'object', additionalProperties: { type: 'string' } }],
    messages: { missing: '`{{name}}` is missing from {{browsers}}. See ts/base/portable.ts for stand-ins.' },
  },
  create(context) {
    const services = context.sourceCode.parserServices;

    /** Where TypeScript's own libraries declare what an identifier stands for. */
    const builtIn = (node) =>
      services
        .getSymbolAtLocation(node)
        ?.declarations?.find((declaration) => services.program.isSourceFileDefaultLibrary(declaration.getSourceFile()));

    const check = (node, feature) => {
      if (!feature?.__compat) return;
      const lacking = Object.entries(context.options[0]).filter((browser) => !hasFeature(feature, ...browser));
      if (lacking.length === 0) return;
      const browsers = lacking.map((browser) => browser.join(' ')).join(', ');
      context.report({ node, messageId: 'missing', data: { name: node.name, browsers } });
    };

    return {
      'MemberExpression[computed=false] > Identifier.property'(node) {
        const parent = builtIn(node)?.parent;
        // The static members of a DOM class are in a type literal, which takes its name from the variable.
        const type = (parent?.name ?? parent?.parent?.name)?.text;
        if (type) check(node, memberFeature(type, node.name));
      },
      ':matches(CallExpression, NewExpression) > Identifier.callee, MemberExpression > Identifier.object'(node) {
        const feature = globalFeature(node.name);
        if (feature && builtIn(node)) check(node, feature);
      },
    };
  },
};
