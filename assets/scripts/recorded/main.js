// Starts a page that has no server: a player stands in for it, and the dashboard's scripts draw.

import { labelled } from "needles/recorded/labels.js";
import { Library } from "needles/recorded/library.js";
import { Places } from "needles/recorded/places.js";
import { Player } from "needles/recorded/player.js";
import { fillPage } from "needles/ui/mirror.js";

/** @param {import("needles/recorded/places.js").Index} index @param {Map<string, string>} chunks */
export function play(index, chunks) {
  Bokeh.documents.push(new (Bokeh.require("document").Document)()); // plots are made like a server's
  const library = new Library(chunks, index.paths);
  fillPage(new Player(new Places(index), library), async (path) => labelled(path, await import(`needles/${path}`)));
}
