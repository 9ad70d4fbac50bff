// `explain.html#ID,ID` goes on to the section for the first of these messages that has one, or else shows the contents.
// The build puts `SECTIONS` in front of this.

const known = location.hash
  .slice(1)
  .split(",")
  .find((id) => Object.hasOwn(SECTIONS, id));
if (known) location.replace(SECTIONS[known]);
