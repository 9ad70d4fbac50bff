import type { Catalogue } from "../message";

type Files = Record<string, Record<string, string>>;

const messages: Files = import.meta.glob("./*messages.json", { eager: true, import: "default" });
const texts: Files = import.meta.glob(["./*.json", "!./*messages.json"], { eager: true, import: "default" });

export const catalogue: Catalogue = {
  messages: Object.assign({}, ...Object.values(messages)),
  texts: Object.assign({}, ...Object.values(texts)),
};
