// The page that a message links to. AccountPage.cs declares the same shapes.

import { button, byId, element, list, post, Refusal, section, show, showError } from "./page.js";

/**
 * @typedef {{ name: string, state: string, url: string | null }} Seat
 * @typedef {{ incident: number, block: number, proposal: string | null, grant_token: string | null, grant_unit: string }} Choice
 * @typedef {{ title: string, lines: string[], progress: string, guardians: Seat[] }} Request
 * @typedef {{ title: string, state: string, tone: string, guardians: Seat[] }} Step
 * @typedef {{ id: string, title: string, lines: string[], can_cancel: boolean }} Pending
 * @typedef {object} View
 * @property {string} account
 * @property {string} tone
 * @property {string} headline
 * @property {string} summary
 * @property {string[]} happened
 * @property {{ amount: string, to: string, when: string, exact_amount: string, link: string | null }[]} left
 * @property {string} safe_title
 * @property {string[]} safe
 * @property {Choice | null} question
 * @property {Request | null} answering
 * @property {Step[]} steps
 * @property {Pending[]} proposals
 * @property {string[]} next
 */

// The token leaves the address bar and the history, and lasts the trip to a guardian's page and back.
if (location.hash) {
  sessionStorage.setItem("link", location.hash.slice(1));
  history.replaceState(null, "", location.pathname);
}
addEventListener("hashchange", () => location.reload());
const [account = "", token = ""] = (sessionStorage.getItem("link") ?? "").split(".");

let shown = "";
let asked = 0;
let saidYes = false;
let amount = "";

/**
 * @param {string} route
 * @param {object} more
 */
async function send(route, more) {
  const number = ++asked;
  const view = /** @type {View} */ (await post(route, { account, token, ...more }));

  // An older reply must not undo a newer one, and drawing the same again would take the focus away.
  if (number === asked && JSON.stringify(view) !== shown) draw(view);
}

/** @param {View} view */
function draw(view) {
  shown = JSON.stringify(view);
  byId("where").textContent = `Account ${view.account}`;
  const next = view.next.length > 0 && section("What to do next", list(view.next, "ol"));
  const steps = view.steps.length > 0 && section("What the guardians are doing", list(view.steps.map(step)));
  const asking = view.question !== null;
  show(
    view.tone,
    view.headline,
    view.summary,
    view.answering && answering(view.answering),
    !asking && steps,
    !asking && next,
    view.left.length > 0 &&
      section(
        "What left",
        list(
          view.left.map((left) =>
            element(
              "div",
              {},
              element("strong", { className: "amount", title: left.exact_amount }, left.amount),
              element("small", { className: "address" }, left.to),
              element("small", {}, left.when),
              left.link &&
                element(
                  "small",
                  {},
                  element("a", { href: left.link, target: "_blank", rel: "noreferrer" }, "See it on a block explorer"),
                ),
            ),
          ),
        ),
      ),
    view.happened.length > 0 && section(asking ? "Why we ask" : "What happened", list(view.happened)),
    ...view.proposals.map((proposal) => pending(proposal, !asking)),
    view.safe.length > 0 && section(view.safe_title, list(view.safe)),
    view.question && question(view, view.question),
    asking && steps,
  );
}

/**
 * @param {View} view
 * @param {Choice} choice
 */
function question(view, choice) {
  const no = button("No, it was not me", "danger", () => send("deny", { incident: choice.incident }));
  if (view.answering) return no;

  const confirm = async () => {
    await send("confirm", { ...choice, grant_amount: amount });
    saidYes = false;
  };
  if (!choice.grant_token) return element("div", {}, no, button("Yes, it was me", "", confirm));

  const field = element("input", { inputMode: "decimal", value: amount, oninput: () => (amount = field.value) });
  const more = section(
    "Do you need to send more today?",
    element("label", {}, `Extra ${choice.grant_unit} to allow, or leave it empty`, field),
    button("Continue", "primary", confirm),
  );
  const yes = button("Yes, it was me", "", () => {
    saidYes = true;
    yes.replaceWith(more);
    field.focus();
  });
  return element("div", {}, no, saidYes ? more : yes);
}

/** @param {Request} request */
function answering(request) {
  const [first, ...others] = request.guardians.filter((seat) => seat.url);
  /**
   * @param {Seat} seat
   * @param {string} look
   * @param {string} label
   */
  const go = (seat, look, label) => element("a", { className: `button ${look}`, href: seat.url ?? "" }, label);
  return section(
    request.title,
    list(request.lines.map((line) => element("small", {}, line))),
    element("p", { role: "status" }, element("strong", {}, request.progress)),
    seats(request.guardians),
    first ? go(first, "primary", `Continue to ${first.name}`) : null,
    ...others.map((seat) => go(seat, "", `Use ${seat.name} instead`)),
    element(
      "p",
      {},
      element("small", {}, "With an answer key instead of passkeys, confirm in your wallet. This page follows."),
    ),
  );
}

/** @param {Step} step */
function step(step) {
  const state = element("span", { className: `state ${step.tone}` }, step.state);
  return element(
    "div",
    {},
    element("div", { className: "row" }, element("span", {}, step.title), state),
    seats(step.guardians),
  );
}

/** @param {Seat[]} guardians */
function seats(guardians) {
  return element("div", {}, ...guardians.map((seat) => element("small", {}, `${seat.name}: ${seat.state}`)));
}

/**
 * @param {Pending} proposal
 * @param {boolean} offerCancel While the question is open, "no" cancels it.
 */
function pending(proposal, offerCancel) {
  const cancel =
    offerCancel &&
    proposal.can_cancel &&
    button("Cancel this", "danger", () => send("cancel", { proposal: proposal.id }));
  return section(`Pending: ${proposal.title}`, list(proposal.lines), cancel);
}

async function follow() {
  let offline = false;
  for (let round = 0; ; round++) {
    try {
      await send("view", { nudge: round % 3 === 0 });
      if (offline) showError(null);
      offline = false;
    } catch (error) {
      if (error instanceof Refusal && (error.code === "bad_link" || error.code === "bad_request")) {
        show(
          "alarm",
          "This link does not work",
          "It is incomplete or has expired. Use the one in your latest message, or open your wallet.",
        );
        return;
      }
      offline = true;
      showError(error);
    }
    await new Promise((resolve) => setTimeout(resolve, document.hidden ? 5000 : 1000));
  }
}

await follow();
