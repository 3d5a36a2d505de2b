// After a lost connection: waits for the server, then loads the page again into its own session.
// A server that no longer has the session starts a new one from the address.

const RETRY_MS = 1500;
const QUICK_TRIES = 80; // after which a forgotten tab asks far less often
const SHORTEST_LIFE_MS = 5000; // so that a page that cannot stay connected does not spin

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** An address of the server's own, whatever the page's prefix and with or without its last slash.
 * @param {string} path */
export const route = (path) => `${location.pathname.replace(/\/$/, "")}/${path}`;

let leaving = false;

/** Once its browser has signed out, a page shows nothing more and does not come back by itself. */
export function leave() {
  leaving = true;
  document.body.hidden = true;
  location.replace(route("signed-out") + location.search);
}

async function serverAnswers() {
  try {
    return (await fetch(route("health"), { signal: AbortSignal.timeout(4000) })).ok;
  } catch {
    return false;
  }
}

/** @param {string} session */
export async function reconnect(session) {
  await pause(SHORTEST_LIFE_MS - performance.now());
  for (let tries = 0; document.hidden || !(await serverAnswers()); tries += Number(!document.hidden)) {
    await pause(tries < QUICK_TRIES ? RETRY_MS : 10 * RETRY_MS);
  }
  if (leaving) return;
  const address = new URL(location.href);
  address.searchParams.set("bokeh-session-id", session);
  location.replace(address);
}
