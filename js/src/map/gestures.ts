/** Zooming and panning. Both axes always change together, so their scales stay equal. */

import { NO_ZOOM, type Store } from "../state";
import { padding, type Size } from "./layout";

const DRAG_FROM = 4;

/** Magnifies about a place, given as shares of the panel from its middle. */
export function zoomBy(store: Store, factor: number, [u, v] = [0, 0]) {
  const old = store.local.zoom;
  const k = Math.min(200, Math.max(0.25, old.k * factor));
  store.setLocal({ zoom: { k, x: old.x + u / old.k - u / k, y: old.y + v / old.k - v / k } });
}

function panBy(store: Store, u: number, v: number) {
  const { k, x, y } = store.local.zoom;
  store.setLocal({ zoom: { k, x: x + u / k, y: y + v / k } });
}

/** Returns a function that tells whether the last press was a drag, and so no click. */
export function listenForGestures(element: HTMLElement, store: Store, size: () => Size): () => boolean {
  let pressed: PointerEvent | null = null;
  let dragged = false;

  // A plain wheel scrolls the notebook. A pinch arrives as a wheel with Ctrl.
  const onWheel = (event: WheelEvent) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const { width, height, font } = size();
    const [box, pad] = [element.getBoundingClientRect(), padding(font)];
    const u = (event.clientX - box.left - pad.left) / width - 0.5;
    const v = 0.5 - (event.clientY - box.top - pad.top) / height;
    zoomBy(store, Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 120), [u, v]);
  };
  element.addEventListener("wheel", onWheel, { passive: false });
  element.addEventListener("pointerdown", (event) => {
    [pressed, dragged] = [event.button === 0 ? event : null, false];
  });
  element.addEventListener("pointermove", (event) => {
    if (!pressed || event.buttons !== 1) return;
    const [dx, dy] = [event.clientX - pressed.clientX, event.clientY - pressed.clientY];
    if (!dragged && Math.hypot(dx, dy) < DRAG_FROM) return;
    element.setPointerCapture(event.pointerId);
    [pressed, dragged] = [event, true];
    panBy(store, -dx / size().width, dy / size().height);
  });
  element.addEventListener("pointerup", () => {
    pressed = null;
  });
  element.addEventListener("dblclick", () => store.setLocal({ zoom: NO_ZOOM }));
  element.addEventListener("keydown", (event) => {
    const act = {
      "+": () => zoomBy(store, 1.5),
      "-": () => zoomBy(store, 1 / 1.5),
      ArrowLeft: () => panBy(store, -0.1, 0),
      ArrowRight: () => panBy(store, 0.1, 0),
      ArrowUp: () => panBy(store, 0, 0.1),
      ArrowDown: () => panBy(store, 0, -0.1),
    }[event.key];
    if (!act || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    act();
  });
  return () => dragged;
}
