// The public API. Addresses are relative, so the page also works behind a proxy that adds a prefix.

import { askForKey, storedKey } from "./key.js";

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

/** Resolves to a successful response, asking for a key as often as the service wants one. */
export async function call(path, options = {}) {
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
