// What the viewport holds while there is nothing to draw.

import { say } from "../language";
import { FileButton } from "./drop";
import { awaitedNames } from "./inputs";
import { Invitation } from "./invitation";
import { offlineText } from "./options";
import { Recent } from "./projects";

/** A link or a job.json has named files that this browser does not hold. */
function Awaited({ names }: { names: string[] }) {
  return (
    <div class="drop-zone">
      <h2>{say("Drop {names}", { names: names.join(", ") })}</h2>
      <p>{say("The job has its settings, but only the names of its files. The sender’s project file will do too.")}</p>
      <FileButton class="primary">{say("Choose a file")}</FileButton>
    </div>
  );
}

export function Welcome() {
  const names = awaitedNames();
  return (
    <div class="welcome">
      {names.length > 0 ? (
        <Awaited names={names} />
      ) : (
        <>
          <Invitation>
            <Recent />
          </Invitation>
          <p class="muted promise">
            {say("Your files never leave this computer.")} {offlineText()}
          </p>
        </>
      )}
    </div>
  );
}
