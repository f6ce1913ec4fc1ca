// Dragging, pinching and the wheel along one axis.

/** `move(from, to, factor)` takes the place `from` to `to`, as shares of the width, and zooms. */
export function watchGestures(element, move) {
  const fingers = new Map();
  const share = (event) => {
    const box = element.getBoundingClientRect();
    return (event.clientX - box.left) / box.width;
  };
  const grip = () => {
    const places = [...fingers.values()],
      low = Math.min(...places),
      high = Math.max(...places);
    return { middle: (low + high) / 2, spread: Math.max(high - low, 0.02) };
  };
  element.addEventListener("pointerdown", (event) => {
    fingers.set(event.pointerId, share(event));
    element.setPointerCapture(event.pointerId);
  });
  element.addEventListener("pointermove", (event) => {
    if (!fingers.has(event.pointerId)) return;
    const before = grip();
    fingers.set(event.pointerId, share(event));
    const after = grip();
    move(before.middle, after.middle, after.spread / before.spread);
  });
  for (const end of ["pointerup", "pointercancel"]) {
    element.addEventListener(end, (event) => fingers.delete(event.pointerId));
  }
  element.addEventListener("dblclick", (event) => move(share(event), 0.5, 4));
  element.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return; // the plain wheel scrolls the page; a touchpad's pinch sets ctrlKey
    event.preventDefault();
    move(share(event), share(event), Math.exp(-event.deltaY / 150));
  });
}
