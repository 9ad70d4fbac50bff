// Translates the core's report.html as text, since parsing its styles would break the page's content security policy.
// The core escapes every `<` and `>` that is not markup, and nests nothing in an element marked `translate="no"`.

const unescaped = (text: string) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
const escaped = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

export function reportIn(language: string, html: string, translate: (text: string) => string): string {
  const translated = html.replace(/(<[^/>][^>]*>)([^<]*)/g, (whole, tag: string, text: string) =>
    tag === "<style>" || tag.includes('translate="no"') ? whole : tag + escaped(translate(unescaped(text))),
  );
  return translated.replace("<html lang=en>", `<html lang=${language}>`);
}
