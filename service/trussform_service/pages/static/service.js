// Talking to the service, and showing what it refuses.

export class Refusal extends Error {
  constructor({ message, line }) {
    super(message.charAt(0).toUpperCase() + message.slice(1));
    this.line = line;
  }
}

/** A GET, or with a body a POST. Anything but success throws a Refusal. */
export async function call(address, body) {
  const raw = body instanceof Blob;
  const request = body && {
    method: "POST",
    headers: { "Content-Type": raw ? "application/octet-stream" : "application/json" },
    body: raw ? body : JSON.stringify(body),
  };
  const response = await fetch(address, request).catch(() => {
    throw new Refusal({ message: "the service cannot be reached." });
  });
  if (response.ok) return response;
  if (response.status === 401) throw new Refusal({ message: "reload the page to sign in again." });
  const unknown = { message: `the service answered ${response.status}.` };
  throw new Refusal(await response.json().catch(() => unknown));
}

/** Run `work`. Show in `place` why it was refused, or else clear the place. */
export async function reporting(place, work) {
  try {
    await work();
    place.hidden = true;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    place.textContent = (error.line ? `Line ${error.line}: ` : "") + error.message;
    place.hidden = false;
  }
}

/** Handle a form here, one submission at a time. */
export function onSubmit(form, work) {
  form?.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy === "true") return;
    form.ariaBusy = "true";
    await reporting(form.querySelector(".problem"), () => work(form.elements));
    form.ariaBusy = "false";
  });
}

/** Run `work` once the calls pause, and never twice at a time. The last call always counts. */
export function settling(work, pause = 300) {
  let timer;
  let running = Promise.resolve();
  let waiting = false;
  const start = () => {
    if (waiting) return;
    waiting = true;
    running = running.then(() => {
      waiting = false;
      return work().catch(reportError);
    });
  };
  return () => {
    clearTimeout(timer);
    timer = setTimeout(start, pause);
  };
}

/** "m = 1, c = h/2" -> {m: "1", c: "h/2"} */
export function assignments(text) {
  const found = new Map();
  for (const part of text.split(/[,;]/).filter((each) => each.trim())) {
    const [, name, value] = part.match(/^\s*([^=\s]+)\s*=\s*(\S.*?)\s*$/) ?? [];
    if (!name) throw new Refusal({ message: `"${part.trim()}" must be a name, "=" and a value.` });
    if (found.has(name)) throw new Refusal({ message: `there are two values for ${name}.` });
    found.set(name, value);
  }
  return Object.fromEntries(found);
}
