// The page's frame. It reads in five steps: input, process and plan on the left, check and export on the right.

import { say } from "../language";
import { machine } from "../machine";
import { offer } from "../share/remote";
import { operation, plannerModule } from "../state/job";
import { BeadsDialog } from "./beads";
import { dialog } from "./dialog";
import { Downloads } from "./downloads";
import { useDrop } from "./drop";
import { focusPart } from "./focus";
import { ImportForm, PlanForm, ProcessForm } from "./form";
import { Header } from "./header";
import { Inputs } from "./inputs";
import { LibraryDialog } from "./library";
import { Method } from "./method";
import { Notices } from "./notices";
import { AddOperation, Operations, Split } from "./operations";
import { OptionsDialog } from "./options";
import { Results } from "./results";
import { Step } from "./section";
import { RemoteDialog, ShareDialog } from "./share";
import { Status } from "./status";
import { Suggestion } from "./suggestion";
import { Viewport } from "./viewport";

function OpenDialog() {
  const name = dialog.value;
  if (offer.value) return <RemoteDialog key={offer.value.address.href} of={offer.value} />;
  if (name === "share") return <ShareDialog />;
  if (name === "options") return <OptionsDialog />;
  if (name === "beads") return <BeadsDialog />;
  return name ? <LibraryDialog shelf={name} /> : null;
}

/** The header and the form are some thirty tab stops. */
function Skips() {
  const find = (selector: string) => document.querySelector<HTMLElement>(selector);
  return (
    <>
      <button type="button" class="skip to-samples" onClick={() => find("[data-sample]")?.focus()}>
        {say("Skip to the samples")}
      </button>
      <button type="button" class="skip to-result" onClick={() => focusPart(find(".results"))}>
        {say("Skip to the result")}
      </button>
    </>
  );
}

export function App() {
  const { over, handlers } = useDrop();
  const { Panel } = plannerModule.value;
  return (
    <div class={`app${over ? " over" : ""}`} {...handlers}>
      <Skips />
      <Header />
      <Notices />
      <aside class="settings" aria-label={say("Job")}>
        <Operations />
        <Step number={1} title={say("Input")}>
          <Inputs />
          <Method />
          <Suggestion />
          <Split />
          <ImportForm />
        </Step>
        {Panel && <Panel key={operation.value.id} />}
        <Step number={2} title={say("Process")}>
          <ProcessForm />
        </Step>
        <Step number={3} title={say("Plan")}>
          <PlanForm />
        </Step>
        <AddOperation />
        {machine.Panel && <machine.Panel />}
      </aside>
      <Viewport />
      <aside class="results" aria-label={say("Result")}>
        <Status />
        <Results />
        <Downloads />
      </aside>
      <OpenDialog />
    </div>
  );
}
