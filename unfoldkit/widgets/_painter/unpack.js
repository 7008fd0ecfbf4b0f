// Read what unfoldkit/widgets/_page.py packs, and lay patches over scenes.

/** @import { Scene } from "./scene" */

/** What the steps share comes back as the same object, so the painter can see what is unchanged.
 * @param {BlobPart} bytes
 */
export async function unpack(bytes) {
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  /** @type {any[]} */
  const parts = await new Response(stream).json();
  /** @type {(value: any) => any} */
  const resolve = (value) => {
    if ("@" in value) return parts[value["@"]];
    if ("@texts" in value) return Array.from(value.digits, (digit) => value["@texts"][digit]);
    for (const name of Array.isArray(value) ? value.keys() : Object.keys(value)) {
      if (value[name] && typeof value[name] === "object") value[name] = resolve(value[name]);
    }
    return value;
  };
  for (const [k, part] of parts.entries()) parts[k] = resolve(part);
  return parts.at(-1);
}

/** The twin of `Scene.patched`.
 * @param {Scene} scene
 * @param {Scene} patch
 * @returns {Scene}
 */
export function patched(scene, patch) {
  const panels = new Map([...scene.panels, ...patch.panels].map((panel) => [panel.id, panel]));
  const marks = new Map(scene.marks.map((set) => [set.id, set]));
  for (const set of patch.marks) marks.set(set.id, { ...marks.get(set.id), ...set });
  return {
    ...scene,
    panels: [...panels.values()].filter((panel) => !patch.hide.includes(panel.id)),
    marks: [...marks.values()].filter((set) => !patch.hide.includes(set.id)),
    caption: patch.caption || scene.caption,
    legend: patch.legend ?? scene.legend,
    lit: [...scene.lit, ...patch.lit],
  };
}
