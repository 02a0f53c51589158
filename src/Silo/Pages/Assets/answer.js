// A guardian's own page: it shows a ballot in words, and has the user's passkey sign that ballot's hash.

import { button, byId, describe, fromBase64Url, list, post, Refusal, section, show, toBase64Url } from "./page.js";

/** @typedef {{ title: string, lines: string[], seen: string[], challenge: string, back: string | null }} Described */

byId("where").textContent = location.hostname;
addEventListener("hashchange", () => location.reload());

/** @param {string | null} url */
function goBack(url) {
  if (url) location.replace(url);
  else history.back();
}

function readRequest() {
  try {
    return /** @type {object} */ (JSON.parse(new TextDecoder().decode(fromBase64Url(location.hash.slice(1)))));
  } catch {
    throw new Refusal("bad_link", "This link is incomplete.");
  }
}

/**
 * @param {object} request
 * @param {Described} ballot
 */
async function answer(request, ballot) {
  const credential = /** @type {PublicKeyCredential} */ (
    await navigator.credentials.get({
      publicKey: { challenge: fromBase64Url(ballot.challenge), userVerification: "required" },
    })
  );
  const response = /** @type {AuthenticatorAssertionResponse} */ (credential.response);
  const assertion = {
    id: credential.id,
    client_data: toBase64Url(response.clientDataJSON),
    authenticator_data: toBase64Url(response.authenticatorData),
    signature: toBase64Url(response.signature),
  };
  await post("answer", { ...request, assertion });
  show("safe", "This guardian has your answer", "Taking you back.");
  goBack(ballot.back);
}

try {
  const request = readRequest();
  const ballot = /** @type {Described} */ (await post("ballot", request));
  show(
    "",
    ballot.title,
    "Confirm only if you asked for exactly this.",
    section("What you allow", list(ballot.lines)),
    ballot.seen.length > 0 && section("What this guardian saw on the chain", list(ballot.seen)),
    button("Confirm with my passkey", "primary", () => answer(request, ballot)),
    button("Go back", "", () => goBack(ballot.back)),
  );
} catch (error) {
  show(
    "alarm",
    "This guardian cannot take your answer",
    describe(error),
    button("Go back", "", () => goBack(null)),
  );
}
