// A table with headings, which scrolls sideways if the panel is too narrow for it.

import type { ComponentChildren } from "preact";
import { say } from "../language";

interface ListingProps {
  /** In the user's language. */
  label: string;
  /** Each column's English heading, and whether it holds numbers. */
  columns: [name: string, numeric: boolean][];
  /** The rows. */
  children: ComponentChildren;
}

export function Listing({ label, columns, children }: ListingProps) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard
    <div class="listing" tabIndex={0}>
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map(([name, numeric]) => (
              <th key={name} scope="col" class={numeric ? "number" : undefined}>
                {say(name)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}
