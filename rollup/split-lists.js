/** Whether a declaration gives each of some names one value of a list that is written out. */
function pairsUp({ type, id, init }) {
  if (type !== 'VariableDeclarator' || id.type !== 'ArrayPattern' || init?.type !== 'ArrayExpression') return false;
  const isPlain = (element) => element && !/^(RestElement|SpreadElement|AssignmentPattern)$/.test(element.type);
  const { length } = id.elements;
  return length > 0 && length === init.elements.length && [...id.elements, ...init.elements].every(isPlain);
}

const childrenOf = (node) =>
  Object.values(node)
    .flat()
    .filter((child) => typeof child?.type === 'string');

/** The spans of the code to replace, each with its new text. */
function editsIn(node, code) {
  if (!pairsUp(node)) return childrenOf(node).flatMap((child) => editsIn(child, code));
  const values = node.init.elements;
  return [
    ...node.id.elements.map(({ start, end }, n) => ({
      from: n > 0 ? values[n - 1].end : node.start,
      to: values[n].start,
      text: `${n > 0 ? '), ' : ''}${code.slice(start, end)} = (`,
    })),
    { from: values.at(-1).end, to: node.end, text: ')' },
    ...values.flatMap((value) => editsIn(value, code)),
  ];
}

/**
 * Turns `const [a, b] = [x, y]` into `const a = x, b = y`. V8 takes the first through an array and its iterator, which
 * is slow until the function is optimised, and makes that take longer. No minifier does this.
 */
export const splitLists = () => ({
  name: 'split-lists',
  transform(code, id) {
    if (!id.endsWith('.ts')) return null;
    const edits = editsIn(this.parse(code), code).sort((a, b) => b.from - a.from);
    return edits.reduce((text, edit) => text.slice(0, edit.from) + edit.text + text.slice(edit.to), code);
  },
});
