// Hands a file of the server's to the browser, unless what came would be the login page.

/** Gives why it was not saved, or "". @param {string} href */
export async function saveFromServer(href) {
  const answer = await fetch(href, { method: "HEAD", redirect: "manual" }).catch(() => null);
  if (!answer) return "The server does not answer, so nothing was saved.";
  // A redirect leads to the login, whether that is ours or a proxy's.
  if (!answer.status || answer.status === 401 || answer.status === 403) {
    return "Nothing was saved: your sign-in has expired. Sign in again in another tab, and then try once more.";
  }
  Object.assign(document.createElement("a"), { href, download: "" }).click();
  return "";
}
