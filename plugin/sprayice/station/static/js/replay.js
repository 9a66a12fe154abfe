// The debrief's replay. It is written into that one file, so it imports nothing.
(() => {
  const root = document.querySelector(".replay");
  const find = (selector) => root.querySelector(selector);
  const findAll = (selector) => root.querySelectorAll(selector);
  const data = JSON.parse(find("script[type]").textContent);
  const [slider, play, scene, track] = [".player input", ".player button", ".scene", ".track"].map(find);
  const RADIANS = Math.PI / 180;
  const PLAY_S = 30;
  const JETTISONED = -1;
  const TILT = 14 * RADIANS;

  const token = (name) => getComputedStyle(root).getPropertyValue(`--${name}`).trim();
  const rgb = (name) => [1, 3, 5].map((at) => parseInt(token(name).slice(at, at + 2), 16));
  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const metres = (text) => Float32Array.from(new Int16Array(bytes(text).buffer), (steps) => steps * data.step_m);
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  const two = (value) => String(Math.floor(value)).padStart(2, "0");
  const clock = (s) => `${Math.floor(s / 3600)}:${two((s % 3600) / 60)}:${two(s % 60)}`;
  const bearing = (degrees) => `${String(((Math.round(degrees) % 360) + 360) % 360).padStart(3, "0")}°`;
  const knots = (speedMs) => `${((speedMs * 3600) / 1852).toFixed(0)} kn`;

  const stopsM = token("ice-stops-cm").split(" ").map((cm) => Number(cm) / 100);
  const [iceColours, hullColour] = [stopsM.map((_, index) => rgb(`ice-${index}`)), rgb("hull")];
  const frames = data.frames.map((frame) => ({ ...frame, thickness: Float32Array.from(bytes(frame.thickness), (code) => (code < 255 ? data.thickest_m * (code / 255) ** 2 : JETTISONED)) }));
  if (frames[0].time_s > 0) frames.unshift({ time_s: 0, ice_mass_kg: 0, thickness: frames[0].thickness.map(() => 0) });

  function facesOf(corners, diameters) {
    return Array.from({ length: corners.length / 12 }, (_, index) => {
      const points = [0, 3, 6, 9].map((at) => [...corners.subarray(index * 12 + at, index * 12 + at + 3)]);
      const [u, v] = [[2, 0], [3, 1]].map(([to, from]) => points[to].map((value, axis) => value - points[from][axis]));
      const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
      const size = Math.hypot(...normal) || 1;
      const light = diameters?.[index] ? 0.88 : 0.76 + (0.26 * Math.abs(0.55 * normal[0] + 0.83 * normal[2])) / size;
      return { points, light, isDeck: Math.abs(normal[2]) > 0.9 * size, element: diameters ? index : null, diameterM: diameters?.[index] };
    });
  }
  const faces = [...facesOf(metres(data.hull)), ...facesOf(metres(data.corners), metres(data.diameters))];
  const heightM = faces.reduce((most, { points }) => Math.max(most, points[0][2], points[2][2]), 0) - data.draught_m;
  let roundDeg = 50;

  /**
   * The trends at this time. Bearings are not blended, for they may pass north.
   * @returns {Record<string, number>}
   */
  function valuesAt(timeS) {
    const times = data.trends.time_s;
    const index = Math.max(times.findLastIndex((each) => each <= timeS), 0);
    const next = Math.min(index + 1, times.length - 1);
    const share = (timeS - times[index]) / (times[next] - times[index] || Infinity);
    const value = (name, column) => column[index] + (/heading|from/.test(name) ? 0 : (column[next] - column[index]) * share);
    return { index, ...Object.fromEntries(Object.entries(data.trends).map(([name, column]) => [name, value(name, column)])) };
  }

  /** Where the ice lay is known at a few times only. Between them it is blended, and scaled to its known mass. */
  function thicknessAt(timeS, massKg) {
    const index = frames.findLastIndex((frame) => frame.time_s <= timeS);
    const [from, to = from] = frames.slice(index);
    const share = (timeS - from.time_s) / (to.time_s - from.time_s || 1);
    const blendKg = from.ice_mass_kg + (to.ice_mass_kg - from.ice_mass_kg) * share;
    const scale = blendKg > 1 && share > 0 ? massKg / blendKg : 1;
    return (element) => {
      const [before, after] = [from.thickness[element], to.thickness[element]];
      return after === JETTISONED ? (share < 0.5 ? before : after) : (before + (after - before) * share) * scale;
    };
  }

  function iceColour(thicknessM) {
    const upper = clamp(stopsM.findLastIndex((stop) => stop <= thicknessM) + 1, 1, stopsM.length - 1);
    const share = clamp((thicknessM - stopsM[upper - 1]) / (stopsM[upper] - stopsM[upper - 1]), 0, 1);
    return iceColours[upper - 1].map((value, channel) => value + (iceColours[upper][channel] - value) * share);
  }

  function drawShip(heelDeg, trimM, thickness) {
    const [pen, { width, height }] = [scene.getContext("2d"), scene];
    const [sinHeel, cosHeel, sinTurn, cosTurn] = [heelDeg, roundDeg].flatMap((each) => [Math.sin(each * RADIANS), Math.cos(each * RADIANS)]);
    const scale = Math.min((0.9 * width) / data.length_m, (0.66 * height) / heightM);
    const place = ([x, y, z]) => {
      const upM = z - data.draught_m - (trimM * x) / data.length_m;
      const [portM, aboveM] = [y * cosHeel - upM * sinHeel, y * sinHeel + upM * cosHeel];
      const [nearM, dryM] = [x * cosTurn - portM * sinTurn, Math.max(aboveM, 0)];
      const down = nearM * Math.sin(TILT) - dryM * Math.cos(TILT);
      return [width / 2 + scale * (x * sinTurn + portM * cosTurn), 0.74 * height + scale * down, nearM * Math.cos(TILT) + dryM * Math.sin(TILT), aboveM];
    };
    pen.fillStyle = token("sky");
    pen.fillRect(0, 0, width, height);
    pen.fillStyle = token("sea");
    pen.fillRect(0, 0.3 * height, width, height);
    pen.lineJoin = "round";
    const seen = faces.flatMap((face) => {
      if (face.element !== null && thickness(face.element) === JETTISONED) return [];
      const points = face.points.map(place);
      // A deck lies under whatever stands on it, and the hull under everything.
      const nearness = Math.min(...points.map((point) => point[2])) - (face.element === null ? 1e3 : face.isDeck ? 0.6 : 0);
      return points.some((point) => point[3] > 0) ? [{ face, points, nearness }] : [];
    });
    for (const { face, points } of seen.sort((a, b) => a.nearness - b.nearness)) {
      const thicknessM = face.element === null ? 0 : thickness(face.element);
      const colour = face.element === null ? hullColour : iceColour(thicknessM);
      pen.fillStyle = pen.strokeStyle = `rgb(${colour.map((value) => Math.round(value * face.light))})`;
      pen.lineWidth = Math.max(face.diameterM ? (face.diameterM + 2 * thicknessM) * scale : 0, 1.2);
      pen.beginPath();
      for (const [x, y] of points) pen.lineTo(x, y);
      pen.fill();
      pen.stroke();
    }
  }

  function drawTrack(now) {
    const [pen, { width, height }] = [track.getContext("2d"), track];
    const [norths, easts] = [data.trends.position_north_m, data.trends.position_east_m];
    const [middle, extent] = [(all) => (Math.max(...all) + Math.min(...all)) / 2, (all) => Math.max(...all) - Math.min(...all) || 1];
    const scale = Math.min((width - 220) / extent(easts), (height - 70) / extent(norths));
    const [eastM, northM] = [middle(easts), middle(norths)];
    /** @returns {[x: number, y: number]} */
    const at = (east, north) => [width / 2 + (east - eastM) * scale, height / 2 - (north - northM) * scale];
    const shape = (points, [x, y], degrees, colour) => {
      pen.setTransform(new DOMMatrix().translate(x, y).rotate(degrees));
      pen.fillStyle = token(colour);
      pen.fill(new Path2D(points));
      pen.resetTransform();
    };
    pen.clearRect(0, 0, width, height);
    for (const [count, colour] of [[norths.length, "edge"], [now.index + 1, "accent"]]) {
      Object.assign(pen, { strokeStyle: token(colour), lineWidth: 3 });
      pen.beginPath();
      for (let index = 0; index < count; index++) pen.lineTo(...at(easts[index], norths[index]));
      pen.stroke();
    }
    shape("M0-17Q10-7 8 14H-8Q-10-7 0-17Z", at(now.position_east_m, now.position_north_m), now.ship_heading_deg, "text");
    shape("M0 24 13 2H4V-24H-4V2H-13Z", [width - 50, 50], now.wind_from_deg, "muted");
    Object.assign(pen, { font: `21px ${token("font")}`, fillStyle: token("muted") });
    pen.fillText("Wind", width - 76, 105);
    pen.fillText("Track, north up", 14, height - 14);
  }

  function write(now, timeS, hasCapsized) {
    const list = `${Math.abs(now.list_deg).toFixed(1)}° ${now.list_deg < 0 ? "port" : "starboard"}`;
    const readings = {
      Ice: `${(now.ice_mass_kg / 1000).toFixed(1)} t`,
      GM: `${now.gm_m.toFixed(2)} m`,
      List: hasCapsized ? "Capsized" : list,
      Ship: `${bearing(now.ship_heading_deg)} at ${knots(now.ship_speed_ms)}`,
      Wind: `${knots(now.wind_speed_ms)} from ${bearing(now.wind_from_deg)}`,
      Air: `${now.air_temp_c.toFixed(1)} °C`,
    };
    const cell = (name, textContent) => Object.assign(document.createElement(name), { textContent });
    find(".readings").replaceChildren(...Object.entries(readings).flatMap(([label, text]) => [cell("span", label), cell("b", text)]));
    const [loggedS, text] = data.log.findLast(([atS]) => atS <= timeS) ?? [];
    find(".latest").textContent = text ? `${clock(loggedS)}  ${text}` : "";
    find(".player output").textContent = clock(timeS);
    for (const cursor of findAll(".cursor")) {
      const [left, right, endS] = cursor.dataset.span.split(" ").map(Number);
      cursor.setAttribute("transform", `translate(${left + (right - left) * Math.min(timeS / endS, 1)})`);
    }
  }

  let playing = null;
  function show() {
    const timeS = Number(slider.value);
    const [now, hasCapsized] = [valuesAt(timeS), data.capsized_to && timeS >= data.end_s];
    // While it plays she rolls, as far as she did then and at the period that she had.
    const swing = playing ? Math.sin(playing.phase) * Math.max(now.roll_peak_deg - Math.abs(now.list_deg), 0) : 0;
    drawShip(hasCapsized ? 85 * data.capsized_to : now.list_deg + swing, now.trim_m, thicknessAt(timeS, now.ice_mass_kg));
    drawTrack(now);
    write(now, timeS, hasCapsized);
  }

  function setPlaying(on) {
    const fromS = Number(slider.value) < data.end_s ? Number(slider.value) : 0;
    const run = (playing = on ? { timeS: fromS, phase: 0, atMs: performance.now() } : null);
    play.textContent = on ? "Pause" : "Play";
    (function step() {
      if (run !== playing) return;
      if (run) {
        const dtS = (performance.now() - run.atMs) / 1000;
        run.atMs += 1000 * dtS;
        run.phase += (2 * Math.PI * dtS) / valuesAt(run.timeS).roll_period_s;
        slider.value = Math.ceil((run.timeS += (dtS * data.end_s) / PLAY_S));
        if (run.timeS >= data.end_s) return setPlaying(false);
        requestAnimationFrame(step);
      }
      show();
    })();
  }

  play.onclick = () => setPlaying(!playing);
  slider.oninput = () => setPlaying(false);
  scene.title = "Drag to look from another side";
  scene.onpointermove = (event) => {
    if (!event.buttons) return;
    roundDeg += 0.4 * event.movementX;
    if (!playing) show();
  };
  slider.max = Math.ceil(data.end_s);
  slider.value = slider.max;
  for (const part of findAll("[hidden]")) part.hidden = false;
  root.classList.add("live");
  show();
})();
