// The key, for a service that has keys. It lives as long as the tab.

import { byId } from "./dom.js";
import { faultMarks, faultNote } from "./faults.js";

const ENTRY = "flowshop-key";
let key = withStorage((storage) => storage.getItem(ENTRY));
let asking = null;

/** A browser can forbid storage; the key then lasts until the page is reloaded. */
function withStorage(action) {
  try {
    return action(sessionStorage);
  } catch {
    return null;
  }
}

export const storedKey = () => key;

/** Resolves once there is a key other than `refused`. Calls that were refused together share one question. */
export async function askForKey(refused) {
  if (key !== refused) return;
  asking ??= ask(refused).finally(() => (asking = null));
  await asking;
}

/** Show the `fault` under the field, in place of any earlier one. */
function markKey(fault) {
  const input = byId("key");
  byId("key-fault")?.remove();
  for (const name of ["aria-invalid", "aria-errormessage"]) input.removeAttribute(name);
  for (const [name, value] of Object.entries(faultMarks("key", fault))) input.setAttribute(name, value);
  if (fault) input.after(faultNote("key", fault));
}

function ask(refused) {
  const [form, input] = [byId("key-form"), byId("key")];
  const lock = (locked) => {
    form.hidden = !locked;
    byId("planner").hidden = byId("to-recent").hidden = byId("forget-key").hidden = locked;
  };
  lock(true);
  markKey(refused && "The service does not know this key.");
  input.focus();
  return new Promise((resolve) => {
    form.onsubmit = (event) => {
      event.preventDefault();
      const typed = input.value.trim();
      if (!/^[ -~]+$/.test(typed)) return markKey("A key has only plain letters, digits and signs.");
      markKey(null);
      key = typed;
      withStorage((storage) => storage.setItem(ENTRY, key));
      input.value = "";
      lock(false);
      resolve();
    };
  });
}

byId("forget-key").hidden = !key;
byId("forget-key").addEventListener("click", () => {
  withStorage((storage) => storage.clear()); // The draft too, since the next person may have another key.
  location.replace(location.pathname);
});
