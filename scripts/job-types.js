// TypeScript's view of the job's JSON Schema, for the npm package.

const PLAIN = { integer: "number", object: "Record<string, unknown>" };

function typeOf(schema) {
  if (schema.enum) return schema.enum.map((choice) => JSON.stringify(choice)).join(" | ");
  const one = (type) => (type === "array" ? `readonly (${typeOf(schema.items ?? {})})[]` : (PLAIN[type] ?? type));
  return [schema.type ?? "unknown"].flat().map(one).join(" | ");
}

function fields({ properties }) {
  const field = ([key, schema]) => {
    const help = `${schema.description} Default: ${JSON.stringify(schema.default)}.`.replaceAll("*/", "* /");
    return `  /** ${help} */\n  ${key}?: ${typeOf(schema)};\n`;
  };
  return `{\n${Object.entries(properties).map(field).join("")}}`;
}

export function jobTypes({ properties, $defs }) {
  const planners = properties.planner.enum.map((name) => `${name}: ${fields($defs[name])};\n`);
  return `export interface Settings {\n${planners.join("")}}\n\nexport interface Cell ${fields($defs.cell)}\n`;
}
