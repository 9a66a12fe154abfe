// Talking to the station: the feed that comes in, and the orders that go out.

const RETRY_MS = 1500;
const SILENCE_MS = 8000;
const ARRAYS = ["gz_curve_m", "roll_samples_deg", "pitch_samples_deg", "heave_samples_m", "part_ice_kg", "tank_fill", "tank_mass_kg", "equipment_ice_m", "equipment_state"];

const query = (changes) => new URLSearchParams({ ...Object.fromEntries(new URLSearchParams(location.search)), ...changes });

/** An address on this station, with the page's token and ship. */
export const address = (path, changes) => `${path}?${query(changes)}`;

export const goTo = (changes) => location.replace(address("/", changes));

/** What this browser keeps under a key. A locked-down browser keeps nothing. */
export function remembered(key, value, store = "localStorage") {
  try {
    if (value !== undefined) window[store].setItem(`sprayice-${key}`, value);
    return window[store].getItem(`sprayice-${key}`);
  } catch {
    return null;
  }
}

/** The secret by which a trainee's page holds its ship. It stays in the address, and so outlasts a reload. */
export const seat = query().get("seat") ?? crypto.getRandomValues(new Uint32Array(4)).join("-");

export function floats(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float32Array(bytes.buffer);
}

function unpack(values, names) {
  for (const name of names) if (name in values) values[name] = floats(values[name]);
}

/** All that the page knows. `lost` is null, "server" or "station". */
export const exercise = { hello: null, state: null, ice: null, frost: 0, fleet: [], trends: {}, log: [], lost: null, server: "", isTrainee: false };

function absorb({ hello, state, history, ice, frost, fleet }) {
  unpack(state.outputs, ARRAYS);
  if (hello) {
    unpack(hello.ship.clean, ARRAYS);
    Object.assign(exercise, { hello, ice: null });
  }
  if (ice) {
    unpack(ice, Object.keys(ice));
    Object.assign(exercise, { ice, frost });
  }
  if (fleet) exercise.fleet = fleet;
  if (history.whole) Object.assign(exercise, { trends: {}, log: [] });
  for (const [name, values] of Object.entries(history.trends)) (exercise.trends[name] ??= []).push(...values);
  exercise.log.push(...history.log);
  Object.assign(exercise, { state, lost: null });
}

/** Keeps `exercise` up to date for as long as the page is open, and calls `changed(frame)`. */
export function follow(changed) {
  const socket = new WebSocket(`ws://${location.host}${address("/feed")}`);
  let silence;
  function drop() {
    clearTimeout(silence);
    socket.onmessage = socket.onclose = null;
    socket.close();
    exercise.lost = "station";
    setTimeout(() => follow(changed), RETRY_MS);
    changed({});
  }
  // A pulled cable closes nothing, so only silence tells of it.
  function listen() {
    clearTimeout(silence);
    silence = setTimeout(drop, SILENCE_MS);
  }
  socket.onclose = drop;
  socket.onmessage = (event) => {
    listen();
    const frame = JSON.parse(event.data);
    if (frame.state) absorb(frame);
    else Object.assign(exercise, { lost: "server", server: frame.lost });
    changed(frame);
  };
  listen();
}

/** Sends an operation of the protocol. Throws an Error that a person can read. */
export async function request(op, fields = {}) {
  const body = JSON.stringify({ op, ship: exercise.state.ship, ...fields });
  const response = await fetch(exercise.isTrainee ? address("/act", { seat }) : address("/order"), { method: "POST", body }).catch(() => {
    throw new Error("The station cannot be reached.");
  });
  if (!response.ok) throw new Error(await response.text());
  const reply = await response.json();
  if (!reply.ok) throw new Error(reply.error.message);
  return reply;
}

/** Gives `ask(fields, key)`, which sends a question when either has changed, and one at a time. */
export function asker(op, answered, restMs = 700) {
  let [wanted, asked, isBusy] = ["[]", "[]", false];
  async function send() {
    if (isBusy || wanted === asked) return;
    [isBusy, asked] = [true, wanted];
    // A new scenario may have made the question pointless. The next frame then brings another.
    await request(op, JSON.parse(asked)[0]).then(answered, () => (asked = wanted = "[]"));
    setTimeout(() => ((isBusy = false), send()), restMs);
  }
  return (fields, key) => {
    wanted = JSON.stringify([fields, key]);
    send();
  };
}
