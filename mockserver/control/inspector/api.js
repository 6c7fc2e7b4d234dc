// The control API, for the chosen sandbox.

export class ApiError extends Error {
  constructor(status, { error, mistakes }) {
    super(error);
    this.status = status;
    this.mistakes = mistakes.length ? mistakes : [error];
  }
}

/** The chosen sandbox's keys and its clock, kept current by app.js. */
export const current = { apiKey: sessionStorage.getItem("apiKey"), secretKey: null, now: null, frozen: false };

/** `body` is a file, which is sent as it is, or a value to send as JSON. */
export async function send(method, path, body) {
  const token = sessionStorage.getItem("adminToken");
  const headers = {};
  if (token) headers.Authorization = `Bearer ${token}`;
  if (current.apiKey) headers.apikey = current.apiKey;
  const content = body instanceof Blob ? body : body && JSON.stringify(body);
  const response = await fetch(`/_sandbox${path}`, { method, headers, body: content });
  if (!response.ok) throw new ApiError(response.status, await response.json());
  return response;
}

export async function get(path, query = {}) {
  return (await send("GET", `${path}?${new URLSearchParams(query)}`)).json();
}

/** Like `get`, with null for something that is no longer there. */
export async function find(path, query) {
  try {
    return await get(path, query);
  } catch (error) {
    if (error.status === 404) return null;
    throw error;
  }
}

/** What has exactly this id and is of this kind, or undefined. */
export async function lookUp(kind, id) {
  return (await get("/lookup", { id })).places.find((place) => place.kind === kind);
}
