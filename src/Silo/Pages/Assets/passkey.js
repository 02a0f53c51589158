// Makes a passkey at this guardian's origin, and shows the hash that the user's policy must list.

import { button, byId, element, post, section, show, toBase64Url } from "./page.js";

const ES256 = -7;
const EDDSA = -8;
const RS256 = -257;

async function register() {
  const challenge = crypto.getRandomValues(new Uint8Array(32));
  const name = `Guardian answer key, ${new Date().toISOString().slice(0, 10)}`;
  const credential = /** @type {PublicKeyCredential} */ (
    await navigator.credentials.create({
      publicKey: {
        challenge,
        rp: { name: location.hostname },
        user: { id: crypto.getRandomValues(new Uint8Array(16)), name, displayName: name },
        pubKeyCredParams: [ES256, EDDSA, RS256].map((alg) => ({ type: "public-key", alg })),
        authenticatorSelection: { residentKey: "required", userVerification: "required" },
      },
    })
  );
  const response = /** @type {AuthenticatorAttestationResponse} */ (credential.response);
  const { hash } = /** @type {{ hash: string }} */ (
    await post("passkey", {
      id: credential.id,
      challenge: toBase64Url(challenge.buffer),
      client_data: toBase64Url(response.clientDataJSON),
      attestation: toBase64Url(response.attestationObject),
    })
  );
  show(
    "safe",
    "Your passkey is made",
    "It speaks for you once your account's policy lists its hash as an answer key.",
    section("The passkey's hash", element("p", { className: "hash", id: "hash" }, hash)),
    button("Copy the hash", "primary", () => navigator.clipboard.writeText(hash)),
  );
}

byId("where").textContent = location.hostname;
byId("content").append(
  section(
    "Before you start",
    element("p", {}, "Keep it on a device that does not hold your owner key, so that one theft cannot take both."),
  ),
  button("Make a passkey", "primary", register),
);
