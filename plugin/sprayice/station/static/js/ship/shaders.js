// GLSL for the hull, the iced elements, the sea and the wind. The world is level and turns with her.

const COMMON = `#version 300 es
precision highp float;
uniform mat4 camera, ship;
uniform vec3 eye;
uniform float lengthM, real; // real is 1 where the ice is drawn as it looks
const vec3 SUN = normalize(vec3(0.55, -0.3, 0.78));
float random(vec2 at) { return fract(sin(dot(mod(at, 512.0), vec2(12.71, 31.17))) * 43758.5453); }
float noise(vec2 at) {
  vec2 cell = floor(at), within = smoothstep(0.0, 1.0, fract(at));
  vec2 low = vec2(random(cell), random(cell + vec2(1, 0))), high = vec2(random(cell + vec2(0, 1)), random(cell + 1.0));
  vec2 both = mix(low, high, within.y);
  return mix(both.x, both.y, within.x);
}
float rough(vec2 at) { return 0.55 * noise(at) + 0.3 * noise(at * 2.3 + 7.0) + 0.15 * noise(at * 5.7); }
vec4 lit(vec3 colour, vec3 normal, vec3 world) {
  normal = faceforward(normalize(normal), world - eye, normal);
  return vec4(colour * (0.72 + 0.06 * normal.z + 0.27 * dot(normal, SUN)), 1.0);
}
`;

// Shades an element. Real ice is lumpy, blue in its hollows, and shines.
const SURFACE = `${COMMON}
in vec3 world, colour, aboard;
in float thicknessM;
out vec4 pixel;
vec4 iced(vec3 base, vec3 normal) {
  if (real < 0.5) return lit(base, normal, world);
  vec2 at = aboard.xy + aboard.z * vec2(0.37, 0.61);
  float cover = smoothstep(0.0, 0.03, thicknessM), lump = noise(at * 2.3), fine = noise(at * 9.0);
  normal = faceforward(normalize(normal), world - eye, normal);
  normal = normalize(normal + cover * 0.45 * vec3(lump - noise(at * 2.3 + 0.4), fine - 0.5, 0.0));
  float shine = pow(max(dot(reflect(-SUN, normal), normalize(eye - world)), 0.0), 14.0);
  base *= mix(vec3(1.0), vec3(0.78, 0.87, 0.93), cover * (1.0 - 0.7 * lump - 0.3 * fine));
  float light = 0.86 + 0.1 * dot(normal, SUN) + 0.1 * shine * smoothstep(0.0, 0.002, thicknessM);
  return vec4(base * light, 1.0);
}
`;

const ELEMENT = `${COMMON}
in vec3 place, a, b, c, d;
in float diameter;
in vec2 ice; // thickness, and how far icicles hang below it
uniform vec3 iceColours[7];
uniform float iceStopsM[7];
out vec3 world, colour, aboard;
out float thicknessM;
void emit(vec3 point) {
  aboard = point;
  thicknessM = ice.x;
  colour = iceColours[0];
  for (int i = 1; i < 7; i++)
    colour = mix(colour, iceColours[i], clamp((ice.x - iceStopsM[i - 1]) / (iceStopsM[i] - iceStopsM[i - 1]), 0.0, 1.0));
  world = (ship * vec4(point, 1.0)).xyz;
  gl_Position = camera * vec4(world, 1.0);
}
`;

export const PLATES = [
  `${ELEMENT}
  out vec2 within;
  out vec3 facing;
  void main() {
    within = place.xy + real * 0.06 * (place.xy - 0.5); // real ice shows no joints
    vec3 outward = normalize(cross(c - a, d - b));
    facing = mat3(ship) * outward;
    emit(mix(mix(a, b, within.x), mix(d, c, within.x), within.y) + outward * place.z * (ice.x + lengthM * 3e-4));
  }`,
  `${SURFACE}
  in vec2 within;
  in vec3 facing;
  void main() {
    vec2 inside = min(within, 1.0 - within) / max(fwidth(within), 1e-5);
    float seam = 1.0 - 0.06 * (1.0 - real) * (1.0 - smoothstep(0.0, 1.0, min(inside.x, inside.y)));
    pixel = iced(colour * seam, real > 0.5 ? facing : cross(dFdx(world), dFdy(world)));
  }`,
];

// A stack's plates: a steel frame round netting, whose meshes the ice closes. Negative ice marks one that has gone.
export const POTS = [
  `${ELEMENT}
  out vec2 fromEdgeM, sizeM;
  void main() {
    sizeM = vec2(distance(a, b), distance(a, d));
    fromEdgeM = place.xy * sizeM;
    emit(ice.x < 0.0 ? a : mix(mix(a, b, place.x), mix(d, c, place.x), place.y));
  }`,
  `${SURFACE}
  in vec2 fromEdgeM, sizeM;
  void main() {
    vec2 toFrameM = min(fromEdgeM, sizeM - fromEdgeM);
    vec2 toTwineM = 0.1 * abs(fract(vec2(fromEdgeM.x + fromEdgeM.y, fromEdgeM.x - fromEdgeM.y) / 0.2) * 2.0 - 1.0);
    bool isFrame = min(toFrameM.x, toFrameM.y) < 0.04 + thicknessM;
    if (!isFrame && min(toTwineM.x, toTwineM.y) > 0.012 + 1.5 * thicknessM) discard;
    vec3 bare = isFrame ? vec3(0.42, 0.36, 0.32) : vec3(0.5, 0.62, 0.5);
    bare *= 1.0 + 1.3 * real; // real paint is darker than the legend's bare steel
    pixel = iced(colour * mix(bare, vec3(isFrame ? 0.85 : 1.0), smoothstep(0.0, 0.012, thicknessM)), cross(dFdx(world), dFdy(world)));
  }`,
];

// They hang under level tubes, as far as the ice between her rails does.
export const ICICLES = [
  `${ELEMENT}
  void main() {
    float chance = random(a.xy + a.z + place.z), level = step(abs(normalize(c - a).z), 0.7);
    float reachM = level * (0.5 + 0.7 * chance) * (ice.y + min(3.0 * ice.x, 0.3));
    vec3 root = mix(a, c, (place.z + 0.2 + 0.6 * fract(chance * 7.0)) / 2.0) - vec3(0, 0, diameter / 2.0 + 0.5 * ice.x);
    emit(root + mix(vec3(cos(place.x), sin(place.x), 0) * min(0.2 * reachM, 0.06), vec3(0, 0, -reachM), place.y));
  }`,
  `${SURFACE}
  void main() { pixel = iced(colour, cross(dFdx(world), dFdy(world))); }`,
];

// The well's plates again, raised to the surface of the water that lies on their ice.
export const POOL = [
  `${ELEMENT}
  uniform vec2 pool; // depth on the centreline, and rise to port
  out float depthM;
  void main() {
    vec3 point = mix(mix(a, b, place.x), mix(d, c, place.x), place.y);
    depthM = pool.x + pool.y * point.y;
    emit(point + vec3(0.0, 0.0, place.z * (ice.x + lengthM * 5e-4 + clamp(depthM, 0.0, 0.7))));
  }`,
  `${COMMON}
  in vec3 world, colour;
  in float depthM;
  uniform vec3 seaColour, foamColour;
  out vec4 pixel;
  void main() {
    if (depthM <= 0.0) discard;
    vec3 green = seaColour * vec3(0.6, 1.2, 1.05);
    pixel = lit(mix(foamColour, green, smoothstep(0.0, 0.07, depthM)), vec3(0, 0, 1), world);
  }`,
];

export const TUBES = [
  `${ELEMENT}
  out vec3 normal;
  void main() {
    vec3 along = normalize(c - a);
    vec3 aside = normalize(cross(along, abs(along.z) > 0.9 ? vec3(1, 0, 0) : vec3(0, 0, 1)));
    vec3 outward = aside * place.x + cross(aside, along) * place.y;
    vec3 centre = mix(a, c, place.z);
    vec3 point = centre + outward * (max(diameter / 2.0, lengthM * 6e-4) + ice.x);
    float ragged = place.y < -0.9 ? 0.9 + 0.25 * random(centre.xy + centre.z) : 0.55;
    if (place.y < 0.0) point.z -= ice.y * ragged * (1.0 - 0.45 * real);
    normal = mat3(ship) * outward;
    emit(point);
  }`,
  `${SURFACE}
  in vec3 normal;
  void main() { pixel = iced(colour, normal); }`,
];

export const HULL = [
  `${COMMON}
  in vec3 place, facing;
  out vec3 world, normal;
  out float heightM;
  void main() {
    heightM = place.z;
    normal = mat3(ship) * facing;
    world = (ship * vec4(place, 1.0)).xyz;
    gl_Position = camera * vec4(world, 1.0);
  }`,
  `${COMMON}
  in vec3 world, normal;
  in float heightM;
  uniform vec3 hullColour, bottomColour;
  uniform float draughtM;
  out vec4 pixel;
  void main() {
    float topside = smoothstep(-0.02, 0.02, heightM - draughtM * 1.08);
    pixel = lit(mix(bottomColour, hullColour, topside), normal, world);
  }`,
];

export const SEA = [
  `${COMMON}
  in vec3 place;
  uniform vec4 waves[8];
  uniform vec3 level; // the water at the ship: its height, its slope forward, and her half breadth
  out vec3 world, normal;
  out float crest;
  void main() {
    vec2 at = lengthM * (place.xy * 0.9 + 13.0 * place.xy * pow(abs(place.xy), vec2(4.0)));
    float cellM = lengthM * (0.9 + 65.0 * pow(max(abs(place.x), abs(place.y)), 4.0)) / 65.0;
    vec3 sum = vec3(0.0);
    float amplitudeM = 0.05;
    for (int i = 0; i < 8; i++) {
      float phase = dot(waves[i].xy, at) + waves[i].w;
      float resolved = waves[i].z * smoothstep(0.0, 1.0, 2.0 - length(waves[i].xy) * cellM);
      // The second term sharpens the crests and flattens the troughs.
      sum += resolved * vec3(-waves[i].xy * (cos(phase) + 0.5 * sin(2.0 * phase)), sin(phase) - 0.25 * cos(2.0 * phase));
      amplitudeM += waves[i].z;
    }
    // Close to her the water rises as she does, so that these waves never bury or bare her.
    float away = smoothstep(0.1 - 0.08 * real, 0.9 - 0.5 * real, length(max(abs(at) - vec2(lengthM * 0.5, level.z), 0.0)) / lengthM);
    world = vec3(at, mix(level.x + level.y * at.x + 0.15 * sum.z, (0.8 + 0.3 * real) * sum.z, away));
    normal = vec3(sum.xy, 1.0);
    crest = sum.z / amplitudeM;
    gl_Position = camera * vec4(world, 1.0);
  }`,
  `${COMMON}
  in vec3 world, normal;
  in float crest;
  uniform vec3 seaColour, skyColour, foamColour, level;
  uniform vec2 wind;
  uniform float driftM, blownM, windMs, iceCover, hazePerM, foamCover, streaks;
  out vec4 pixel;
  void main() {
    vec2 water = world.xy + vec2(driftM, 0.0);
    vec2 blown = vec2(dot(world.xy, wind) + driftM * wind.x, dot(world.xy, vec2(-wind.y, wind.x)) - driftM * wind.y);
    float awayM = length(world - eye);
    vec2 chop = vec2(noise(water * 0.55 + wind * blownM * 0.04), noise(water.yx * 1.7 + blownM * 0.05)) - 0.5;
    chop /= 1.0 + awayM * awayM / 9000.0;
    vec3 facing = normalize(normal * vec3(1.6, 1.6, 1.0) + vec3(chop * (0.06 + 0.012 * windMs), 0.0));
    float glance = pow(1.0 - max(dot(facing, normalize(eye - world)), 0.0), 4.0);
    vec3 colour = mix(seaColour * (0.5 + 0.45 * dot(facing, SUN) + 0.3 * crest), skyColour, 0.45 * glance);
    vec2 hullward = abs(world.xy) / vec2(lengthM * 0.51, level.z);
    float wash = smoothstep(1.9, 0.6, pow(hullward.x, 3.0) + hullward.y), lace = rough(blown * vec2(0.9, 1.6));
    float breaking = 0.75 * rough(blown * vec2(0.2, 0.11) * (1.4 - streaks) + vec2(blownM * 0.03, 0.0)) + 0.3 * crest + 0.25 * lace;
    float least = 0.84 - 0.43 * sqrt(foamCover);
    float whitecap = smoothstep(least, least + 0.07, breaking) * smoothstep(0.0, 0.002, foamCover);
    float streak = streaks * smoothstep(0.68 - 0.2 * streaks, 0.8, 0.8 * rough(blown * vec2(0.035, 0.8)) + 0.25 * lace);
    colour = mix(colour, foamColour, max(max(whitecap * (0.6 + 0.5 * lace), 0.85 * streak), wash * (0.15 + 0.6 * lace)));
    if (iceCover > 0.01) {
      float floe = smoothstep(0.0, 0.02, iceCover * 1.05 - noise(water * 0.16) - 0.12 * chop.x);
      colour = mix(colour, foamColour * (0.95 + 0.06 * chop.x), floe * (1.0 - wash));
    }
    float edge = (1.0 - real) * smoothstep(1.0, 11.0, length(world.xy) / lengthM);
    pixel = vec4(mix(colour, skyColour, max(edge, 1.0 - exp(-hazePerM * max(awayM - (1.0 - real) * lengthM, 0.0)))), 1.0);
  }`,
];

// Cloud, and the land on the horizon, behind everything else.
export const SKY = [
  `${COMMON}
  in vec3 place;
  out vec3 way;
  void main() {
    vec4 far = inverse(camera) * vec4(place.xy, 0.9, 1.0);
    way = far.xyz / far.w - eye;
    gl_Position = vec4(place.xy, 0.99999, 1.0);
  }`,
  `${COMMON}
  in vec3 way;
  uniform vec3 skyColour, seaColour, coastColour;
  uniform vec4 landM[45]; // its distance on each second degree of the compass
  uniform vec2 wind;
  uniform float headingDeg, hazePerM, blownM, streaks;
  out vec4 pixel;
  float landAt(int at) { return landM[at % 180 / 4][at % 4]; }
  void main() {
    float rise = way.z / length(way.xy), bearing = mod(headingDeg - degrees(atan(way.y, way.x)), 360.0);
    float cloud = rough(way.xy / length(way.xy) * 1.5 / (abs(rise) + 0.12) + wind * blownM * 0.002);
    vec3 colour = skyColour * (1.0 - smoothstep(0.0, 0.25, rise) * exp(-60.0 * hazePerM) * (0.1 + 0.45 * streaks) * cloud);
    float nearness = mix(1.0 / landAt(int(bearing / 2.0)), 1.0 / landAt(int(bearing / 2.0) + 1), fract(bearing / 2.0));
    // The chart has no heights, so all land is 100 to 300 m high, and sinks behind the Earth's curve.
    float top = min((100.0 + 200.0 * rough(vec2(bearing / 7.0, 3.0))) * nearness, 0.12) - 7e-8 / nearness;
    if (rise < top) colour = mix(colour, coastColour * (0.8 + 0.5 * rough(vec2(bearing, rise * 150.0))), exp(-0.3 * hazePerM / nearness));
    if (rise < 0.0) colour = mix(skyColour, seaColour, 0.6 * exp(-hazePerM * 14.0 * lengthM));
    pixel = vec4(colour, 1.0);
  }`,
];

// A burst: water thrown up along her windward edge, and blown across her.
export const SPRAY = [
  `${COMMON}
  in vec3 place;
  uniform vec2 wind;
  uniform vec3 level;
  uniform float burstS, spray, windMs, heightM, draughtM;
  out vec2 within;
  out float strength, seed;
  void main() {
    seed = place.z;
    vec4 dice = vec4(random(vec2(seed, 1.0)), random(vec2(seed, 2.0)), random(vec2(seed, 3.0)), random(vec2(seed, 4.0)));
    float ageS = burstS - 0.9 * dice.x, along = min(0.3 + 0.2 * wind.x, 0.5) - (0.16 + 0.3 * abs(wind.y)) * dice.y * dice.y;
    float side = (dice.z - 0.5 + 0.9 * wind.y > 0.0 ? 1.0 : -1.0) * level.z * min(1.0, 0.2 + 5.0 * (0.5 - along));
    vec3 point = (ship * vec4(along * lengthM, side, draughtM, 1.0)).xyz;
    float upMs = sqrt(19.6 * (0.05 * lengthM + 1.5 + 1.3 * heightM) * spray) * (0.45 + 0.7 * dice.w);
    point += vec3(-wind * windMs * 0.3 * ageS * ageS * (0.3 + dice.w), upMs * ageS - 3.6 * ageS * ageS);
    vec3 toEye = normalize(eye - point), aside = normalize(cross(vec3(0, 0, 1), toEye));
    within = place.xy;
    strength = step(0.0, ageS) * spray * smoothstep(2.8, 0.6, ageS) * smoothstep(1.0, 4.0, distance(eye, point));
    point += (aside * place.x + cross(toEye, aside) * place.y * 1.4) * (0.25 + lengthM * 0.012) * (0.5 + ageS) * step(0.01, strength);
    gl_Position = camera * vec4(point, 1.0);
  }`,
  `${COMMON}
  in vec2 within;
  in float strength, seed;
  uniform vec3 foamColour;
  out vec4 pixel;
  void main() { pixel = vec4(foamColour, strength * smoothstep(1.0, 0.2, length(within)) * smoothstep(0.35, 0.9, noise(within * 7.0 + seed))); }`,
];

export const WIND = [
  `${COMMON}
  in vec3 place;
  uniform vec2 wind;
  uniform float blownM, windMs;
  out float strength;
  void main() {
    vec3 downwind = vec3(-wind, 0.0), across = vec3(-wind.y, wind.x, 0.0);
    float run = fract(random(vec2(place.z, 1.0)) + blownM / (2.5 * lengthM));
    vec3 point = downwind * ((run - 0.5) * 1.6 + place.x * windMs * 0.004);
    point += across * (random(vec2(place.z, 2.0)) - 0.5) * 1.4 + vec3(0, 0, 0.04 + 0.3 * random(vec2(place.z, 3.0)));
    point *= lengthM;
    point += normalize(cross(downwind, point - eye)) * place.y * length(point - eye) * 8e-4;
    strength = sin(run * 3.1416) * place.x * smoothstep(6.0 + 10.0 * real, 8.0 + 22.0 * real, windMs + 6.0 * (1.0 - real));
    gl_Position = camera * vec4(point, 1.0);
  }`,
  `${COMMON}
  in float strength;
  uniform vec3 foamColour;
  out vec4 pixel;
  void main() { pixel = vec4(foamColour, 0.8 * strength); }`,
];
