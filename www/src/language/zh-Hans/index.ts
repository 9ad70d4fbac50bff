import type { Catalogue, Entries } from "../translator";

const files = import.meta.glob<Entries>("./*.json", { eager: true, import: "default" });

export const catalogue: Catalogue = {
  entries: Object.assign({}, ...Object.values(files)),
  marks: { sentence: "", subject: "：", list: "、" },
};
