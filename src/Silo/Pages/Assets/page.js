// What the three pages share. All text goes in as text nodes, never as markup.

/** @typedef {Node | string | null | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...present(children));
  return made;
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} title
 * @param {Child[]} children
 */
export function section(title, ...children) {
  return element("section", {}, element("h2", {}, title), ...children);
}

/**
 * @param {Child[]} items
 * @param {"ul" | "ol"} tag
 */
export function list(items, tag = "ul") {
  return element(tag, {}, ...items.map((item) => element("li", {}, item)));
}

/**
 * A button that is disabled while its action runs, and shows why that failed.
 * @param {string} label
 * @param {"" | "primary" | "danger"} look
 * @param {() => Promise<void> | void} act
 */
export function button(label, look, act) {
  const made = element("button", { type: "button", className: `button ${look}` }, label);
  made.onclick = async () => {
    made.disabled = true;
    showError(null);
    try {
      await act();
    } catch (error) {
      showError(error);
    }
    made.disabled = false;
  };
  return made;
}

/**
 * @param {string} tone
 * @param {string} headline
 * @param {string} summary
 * @param {Child[]} content
 */
export function show(tone, headline, summary, ...content) {
  const hadFocus = byId("content").contains(document.activeElement);
  byId("status").className = tone;
  byId("content").replaceChildren(...present(content));

  // A screen reader repeats the status whenever it is written.
  const localSummary = inLocalTime(summary);
  if (byId("headline").textContent !== headline || byId("summary").textContent !== localSummary) {
    document.title = byId("headline").textContent = headline;
    byId("summary").textContent = localSummary;
    byId("headline").focus();
  } else if (hadFocus) {
    byId("headline").focus({ preventScroll: true });
  }
}

/** @param {unknown} error */
export function showError(error) {
  byId("error").textContent = error === null ? "" : describe(error);
}

/** @param {unknown} error */
export function describe(error) {
  if (error instanceof DOMException) return "The passkey was not used. Try again, or go back.";
  return error instanceof Refusal ? error.message : "The server cannot be reached. Check your connection.";
}

export class Refusal extends Error {
  /**
   * @param {string} code
   * @param {string} message
   */
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

/**
 * @param {string} route
 * @param {object | string} body An object, or its JSON.
 * @returns {Promise<unknown>}
 */
export async function post(route, body) {
  const reply = await fetch(`page/v1/${route}`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: typeof body === "string" ? body : JSON.stringify(body),
    signal: AbortSignal.timeout(40_000),
  }).catch(() => Promise.reject(new Error("unreachable")));
  if (reply.ok) return reply.status === 204 ? null : reply.json();
  const problem = /** @type {{ code?: string, detail?: string }} */ (await reply.json().catch(() => ({})));
  throw new Refusal(problem.code ?? "", problem.detail ?? "Something went wrong here. Try again.");
}

/** @param {ArrayBuffer} bytes */
export function toBase64Url(bytes) {
  return btoa(String.fromCharCode(...new Uint8Array(bytes)))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
}

/** @param {string} text */
export function fromBase64Url(text) {
  return Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (character) => character.charCodeAt(0));
}

/** @param {Child[]} children */
function present(children) {
  return children
    .filter((child) => child !== null && child !== false)
    .map((child) => (typeof child === "string" ? inLocalTime(child) : child));
}

const months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const utcTime = new RegExp(`\\b(\\d\\d?) (${months.join("|")}) (\\d{4}), (\\d\\d):(\\d\\d) UTC`, "g");
const localTime = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  year: "numeric",
  hour: "2-digit",
  minute: "2-digit",
  timeZoneName: "short",
});

/**
 * The server cannot know the reader's time zone, so its sentences give times in UTC, in one form.
 * @param {string} text
 */
function inLocalTime(text) {
  return text.replace(utcTime, (_, day, month, year, hour, minute) =>
    localTime.format(Date.UTC(+year, months.indexOf(month), +day, +hour, +minute)),
  );
}
