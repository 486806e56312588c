// Starts the page.

import { connectControls } from "./controls.js";
import { ask } from "./server.js";
import { Viewer, showWarnings } from "./viewer.js";

try {
  const viewer = new Viewer(await ask("contents"));
  connectControls(viewer);
  addEventListener("popstate", () => viewer.follow(location.hash));
  addEventListener("resize", () => viewer.redraw());
  viewer.follow(location.hash);
} catch (error) {
  showWarnings([error.message]);
  document.body.ariaBusy = "false";
}
