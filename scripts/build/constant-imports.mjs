// Rollup makes each use of another chunk's export a property of that chunk. V8 keeps so many exports in a dictionary,
// and would look one up on every use. As a constant, it is inlined like a function of the same chunk.

/** The plug-in for Rollup. It serves the imports from the chunks with these names, which must not be part of a cycle. */
export function constantImports(names) {
  return {
    name: 'constant-imports',
    generateBundle(_, files) {
      for (const name of names) {
        const { code, exports } = files[`${name}.cjs`];
        const isAssignedOnce = (each) =>
          code.split(`exports.${each}`).filter((rest) => !/^[\w$]/.test(rest)).length === 2;
        const constants = new Set(exports.filter(isAssignedOnce));
        for (const file of Object.values(files)) {
          if (file.type === 'chunk') file.code = withConstants(file.code, name, constants, this.parse);
        }
      }
    },
  };
}

/** `chunk.name` becomes `chunk$name`, which is as long, so that the source map still holds. */
function withConstants(code, chunk, constants, parse) {
  const declaration = new RegExp(`^const ([\\w$]+) = require\\('\\./${chunk}\\.cjs'\\);$`, 'm').exec(code);
  if (declaration === null) return code;
  const [statement, variable] = declaration;
  const characters = code.split('');
  const used = new Set();
  for (const pending = [parse(code)]; pending.length > 0; ) {
    const node = pending.pop();
    const isImport = node.type === 'MemberExpression' && !node.computed && node.object.name === variable;
    if (isImport && constants.has(node.property.name)) {
      characters[node.object.end] = '$';
      used.add(node.property.name);
    }
    for (const child of Object.values(node).flat()) if (child?.type !== undefined) pending.push(child);
  }
  const bindings = [...used].map((name) => `${name}: ${variable}$${name}`);
  return characters.join('').replace(statement, () => `${statement} const { ${bindings.join(', ')} } = ${variable};`);
}
