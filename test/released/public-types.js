import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import { LIBRARY, specifierOf } from '../../rollup/entries.js';

export const REPORT = 'test/released/public-types.md';

const INTRODUCTION = `# Public types

Every type that users can see, so that a change to one shows in a diff. \`npm run report:types\` writes this page.`;

/** The text of the report, from the declarations in dist/types. */
export async function reportTypes() {
  const pathOf = (entry) => `dist/types/ts/${entry}.d.ts`;
  const program = ts.createProgram(Object.keys(LIBRARY).map(pathOf), {
    noLib: true,
    types: [],
    module: ts.ModuleKind.Preserve,
  });
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  const original = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const statementsOf = (symbol) =>
    (original(symbol).declarations ?? [])
      .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
      .filter((node) => node.parent && ts.isSourceFile(node.parent));

  /** A declaration stands under the first entry that leads to it, whether or not that exports it by name. */
  const seen = new Set();
  const collect = (symbol, found) => {
    for (const statement of statementsOf(symbol).filter((node) => !seen.has(node))) {
      seen.add(statement);
      found.push([original(symbol).name, printer.printNode(ts.EmitHint.Unspecified, statement, statement.parent)]);
      const visit = (node) => {
        const used = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
        if (used) collect(used, found);
        ts.forEachChild(node, visit);
      };
      visit(statement);
    }
  };

  const sections = Object.keys(LIBRARY).map((entry) => {
    const exports = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(pathOf(entry))));
    const found = [];
    for (const symbol of exports) collect(symbol, found);
    const declarations = found.sort(([a], [b]) => a.localeCompare(b, 'en')).map(([, text]) => text);
    const names = exports.map(({ name }) => name).sort();
    const code = [`export { ${names.join(', ')} };`, ...declarations].join('\n\n');
    return `## ${specifierOf(entry)}\n\n\`\`\`ts\n${code}\n\`\`\``;
  });
  return format([INTRODUCTION, ...sections].join('\n\n'), { ...(await resolveConfig(REPORT)), filepath: REPORT });
}
