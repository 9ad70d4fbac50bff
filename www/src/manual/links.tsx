// Links into the manual, which www/manual makes. It opens in a tab of its own, so that it can be read beside the work.

import type { Message } from "../core/types";
import { say } from "../language";
import "./links.css";

function Link({ to, label }: { to: string; label: string }) {
  return (
    <a class="manual" href={`manual/${to}`} target="_blank" rel="noopener" hreflang="en">
      {label}
    </a>
  );
}

export const ManualButton = () => <Link to="index.html" label={say("Manual")} />;

export const PlannerLink = ({ planner }: { planner: string }) => (
  <Link to={`${planner}.html`} label={say("How this planner works")} />
);

/** The ids of a message and of those within it, outermost first. A subject only says where it arose. */
function idsIn({ id, arguments: parts }: Message): string[] {
  const inner = parts.filter(([name]) => name !== "subject").flatMap(([, part]) => idsIn(part));
  return [id, ...inner].filter(Boolean);
}

/** The manual knows each id's section, so that the first load need not. */
export const Explain = ({ about }: { about: Message }) => (
  <Link to={`explain.html#${[...new Set(idsIn(about))].join()}`} label={say("Explain")} />
);
