// The public API. Addresses are relative, so the page also works behind a proxy that adds a prefix.

import { askForKey, storedKey } from "./key.js";

const MOST_RETRIES = 30; // While the service is busy with other files: a minute or more.

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

class ApiError extends Error {
  /** `status` is 0 if no answer came. */
  constructor(status, detail, faults = []) {
    super(detail);
    this.status = status;
    this.faults = faults;
  }

  get passing() {
    return this.status === 0 || this.status >= 502;
  }
}

/** Resolves to a successful response. Asks for a key if the service wants one, and waits if it is busy. */
export async function call(path, options = {}) {
  let retries = 0;
  for (;;) {
    const key = storedKey();
    const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
    const response = await fetch(`v1/${path}`, { ...options, headers, cache: "no-store" }).catch(unreachable);
    if (response.ok) return response;
    if (response.status === 401) {
      await askForKey(key);
      continue;
    }
    const problem = await response.json().catch(() => ({}));
    if (problem.code === "busy" && retries++ < MOST_RETRIES) {
      await pause(1000 * Number(response.headers.get("Retry-After") ?? 2));
      continue;
    }
    const detail = problem.detail ?? unexplained(response.status);
    throw new ApiError(response.status, detail, problem.errors);
  }
}

/** The service explains its own errors, so this one is a proxy's. */
function unexplained(status) {
  if (status === 413)
    return "This is too large for the proxy in front of the service. Its operator can raise the limit.";
  return `The service answered with status ${status}.`;
}

function unreachable() {
  throw new ApiError(0, "The service cannot be reached.");
}

export const json = async (path, options) => (await call(path, options)).json().catch(unreachable);

export const post = (path, body, headers = {}) =>
  json(path, { method: "POST", body, headers: { "Content-Type": "application/json", ...headers } });

export const jobPath = (id, part = "") => `jobs/${encodeURIComponent(id)}${part && `/${part}`}`;

/** An image or a link cannot send the key, so charts and downloads are fetched first. */
export const blob = async (path) => (await call(path)).blob().catch(unreachable);

export const jobFile = (id, part) => blob(jobPath(id, part));
