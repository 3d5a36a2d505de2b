// After a lost connection: waits for the server, then loads the page again into its own session.
// A server that no longer has the session starts a new one from the address.

const RETRY_MS = 1500;
const QUICK_TRIES = 80; // after which a forgotten tab asks far less often
const SHORTEST_LIFE_MS = 5000; // so that a page that cannot stay connected does not spin

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** An address of the server's own, whatever the page's prefix and with or without its last slash. */
export const route = (path) => `${location.pathname.replace(/\/$/, "")}/${path}`;

async function serverAnswers() {
  try {
    return (await fetch(route("health"), { signal: AbortSignal.timeout(4000) })).ok;
  } catch {
    return false;
  }
}

export async function reconnect(session) {
  await pause(SHORTEST_LIFE_MS - performance.now());
  for (let tries = 0; document.hidden || !(await serverAnswers()); tries += !document.hidden) {
    await pause(tries < QUICK_TRIES ? RETRY_MS : 10 * RETRY_MS);
  }
  const address = new URL(location);
  address.searchParams.set("bokeh-session-id", session);
  location.replace(address);
}
