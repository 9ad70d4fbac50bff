// The dialogs that send a link, and that ask before a link's server is contacted.

import { useEffect, useRef, useState } from "preact/hooks";
import { asRefusal } from "../core/refusal";
import type { Message } from "../core/types";
import { say } from "../language";
import { LONGEST, makeLink, type SharedLink } from "../share/link";
import { fetchRemote, offer, serverAddress } from "../share/remote";
import { job } from "../state/job";
import { nameAsDropped } from "../state/opening";
import { state, upToDate } from "../state/planning";
import { saveProject } from "../state/saving";
import { jobText } from "../state/work";
import { Dialog } from "./dialog";
import { formatNumber } from "./format";

function Address({ address }: { address: string }) {
  const [box, [copied, setCopied]] = [useRef<HTMLInputElement>(null), useState("")];
  const select = () => {
    box.current?.select();
    // The start tells what the link is. The end is noise.
    requestAnimationFrame(() => box.current?.scrollTo(0, 0));
  };
  useEffect(() => {
    if (document.activeElement?.matches("dialog, .close, .share-note")) box.current?.focus();
  }, []);
  const copy = async () => {
    box.current?.focus();
    select();
    // A page served without HTTPS has only the older way.
    const written = await navigator.clipboard?.writeText(address).then(
      () => true,
      () => false,
    );
    if (written || document.execCommand("copy")) setCopied(address);
  };
  return (
    <div class="address">
      <label for="link">{say("Link")}</label>
      <div class="row">
        <input id="link" ref={box} type="text" readOnly value={address} onFocus={select} translate={false} />
        <button type="button" class="primary" onClick={copy}>
          {copied === address ? say("Copied") : say("Copy")}
        </button>
      </div>
      <p class="muted">{say("{count} characters", { count: formatNumber(address.length) })}</p>
    </div>
  );
}

function Contents({ link: { address, enclosed, named, isShape, hasDigest } }: { link: SharedLink }) {
  const isLocal = /^(localhost|127\.|\[::1\])/.test(location.hostname);
  return (
    <>
      {enclosed.length > 0 && (
        <p class="note caution">
          {say("This link contains geometry: all of {names}. Whoever has the link has that.", {
            names: enclosed.join(", "),
          })}
        </p>
      )}
      {isShape && <p class="note caution">{say("This link contains geometry: its settings describe the duct.")}</p>}
      {named.length > 0 && (
        <div class="note">
          <p>
            {say("This link only names {names}. Unless your colleague has that, send the project file too.", {
              names: named.map(nameAsDropped).join(", "),
            })}
          </p>
          <div class="actions">
            <button type="button" onClick={saveProject}>
              {say("Save the project file")}
            </button>
          </div>
        </div>
      )}
      {address.length > LONGEST && (
        <p class="note caution">{say("Mail programs may cut a link this long. The project file is safer.")}</p>
      )}
      {!hasDigest && state.value !== "planning" && (
        <p class="note">{say("There is no plan yet, so your colleague’s cannot be checked against yours.")}</p>
      )}
      {isLocal && <p class="note">{say("This page is served from your own computer, so the link opens only here.")}</p>}
    </>
  );
}

export function ShareDialog() {
  const [[withGeometry, setWithGeometry], [server, setServer]] = [useState(true), useState("")];
  const [made, setMade] = useState<{ of: string; link?: SharedLink; refusal?: Message } | undefined>(undefined);
  const remote = /^\s*https?:\/\//i.test(server) ? serverAddress(server) : undefined;
  const subject = JSON.stringify([withGeometry, remote, upToDate.value, jobText.value]);
  useEffect(() => {
    let current = true;
    makeLink(withGeometry, remote?.href ?? "").then(
      (link) => current && setMade({ of: subject, link }),
      (thrown) => current && setMade({ of: subject, refusal: asRefusal(thrown).message }),
    );
    return () => {
      current = false;
    };
  }, [subject]);
  // The last link stays in sight while the next is made, but must not be copied.
  const link = made?.link;
  const hasOwnFiles = job.value.operations.some(({ sample, files }) => !sample && Object.keys(files).length > 0);
  return (
    <Dialog title={say("Send this job")}>
      <p class="muted share-note" tabIndex={-1}>
        {say("The link holds the settings, the cell and the view. They travel after its # sign, which no server sees.")}
      </p>
      {made?.refusal && (
        <p class="note fault" role="alert">
          {say(made.refusal)}
        </p>
      )}
      {link && (
        <div class="stack" inert={made.of !== subject} aria-busy={made.of !== subject}>
          <Address address={link.address} />
          <Contents link={link} />
        </div>
      )}
      {link && hasOwnFiles && (
        <label class="tick">
          <input type="checkbox" checked={withGeometry} onChange={() => setWithGeometry(!withGeometry)} />
          {say("Include the files, if they are small enough")}
        </label>
      )}
      {link && (link.named.length > 0 || server) && (
        <label class="stack">
          {say("If you put the project file on your team’s server, its address (optional)")}
          <input
            type="text"
            inputMode="url"
            value={server}
            placeholder="https://"
            aria-invalid={Boolean(server) && !remote}
            onInput={({ currentTarget }) => setServer(currentTarget.value)}
          />
          {server && !remote && <span class="complaint">{say("Give a whole address, from http:// or https://.")}</span>}
        </label>
      )}
    </Dialog>
  );
}

export function RemoteDialog({ of }: { of: NonNullable<typeof offer.value> }) {
  const [[fetching, setFetching], [ended]] = [useState(false), useState(() => new AbortController())];
  useEffect(() => () => ended.abort(), []);
  const decline = () => {
    offer.value = undefined;
  };
  const agree = () => {
    setFetching(true);
    fetchRemote(of, ended.signal);
  };
  return (
    <Dialog title={say("Fetch a project?")} onClose={decline}>
      <p>{say("The link names a project on {host}:", { host: of.address.host })}</p>
      <code translate={false}>{of.address.href}</code>
      <p class="muted">{say("That server will see the request. None of your files or settings is sent.")}</p>
      <div class="actions">
        <button type="button" onClick={decline}>
          {fetching ? say("Cancel") : say("Not now")}
        </button>
        <button type="button" class="primary" disabled={fetching} onClick={agree}>
          {fetching ? say("Fetching…") : say("Fetch the project")}
        </button>
      </div>
    </Dialog>
  );
}
