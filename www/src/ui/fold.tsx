// Settings that fold away, and open by themselves when one of them is at fault.

import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { say } from "../language";

interface FoldProps {
  label: string;
  faulty: boolean;
  /** How many of its settings differ from their defaults. */
  changed: number;
  children: ComponentChildren;
}

export function Fold({ label, faulty, changed, children }: FoldProps) {
  const details = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    if (faulty) details.current?.setAttribute("open", "");
  }, [faulty]);
  return (
    <details ref={details} class="fold">
      <summary>
        {say(label)}
        {changed > 0 && <span class="tag">{say("{count} changed", { count: changed })}</span>}
      </summary>
      {children}
    </details>
  );
}
