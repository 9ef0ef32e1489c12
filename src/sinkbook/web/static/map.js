// Pans and zooms the SVG map, whose units are metres, by mouse, touch or keyboard.
"use strict";

for (const map of document.querySelectorAll("[data-map]")) {
  const svg = map.querySelector("svg");
  const whole = { width: Number(map.dataset.width), height: Number(map.dataset.height) };
  const view = { x: 0, y: 0, metres: 1 }; // the centre, and the metres in a pixel
  const fitting = () => 1.12 * Math.max(whole.width / svg.clientWidth, whole.height / svg.clientHeight, 0.2);

  function draw() {
    const [width, height] = [svg.clientWidth * view.metres, svg.clientHeight * view.metres];
    svg.setAttribute("viewBox", `${view.x - width / 2} ${view.y - height / 2} ${width} ${height}`);
    for (const name of svg.querySelectorAll("text")) {
      name.setAttribute("transform", `translate(${name.dataset.x} ${name.dataset.y}) scale(${view.metres})`);
      name.setAttribute("visibility", view.metres <= Number(name.dataset.fits) ? "visible" : "hidden");
    }
    const unit = 10 ** Math.floor(Math.log10(140 * view.metres));
    const length = [5, 2, 1].map((step) => step * unit).find((metres) => metres <= 140 * view.metres);
    const scale = map.querySelector(".scale");
    scale.style.width = `${length / view.metres}px`;
    scale.textContent = length >= 1000 ? `${length / 1000} km` : `${length} m`;
  }

  function pan(right, down) {
    view.isWhole = false;
    view.x = Math.min(Math.max(view.x + right * view.metres, 0), whole.width);
    view.y = Math.min(Math.max(view.y + down * view.metres, 0), whole.height);
    draw();
  }

  // The point that lies `right` and `down` of the centre stays where it is. A factor of 0 shows everything.
  function zoom(factor, right = 0, down = 0) {
    if (!factor) Object.assign(view, { x: whole.width / 2, y: whole.height / 2, metres: fitting() });
    const before = view.metres;
    view.metres = Math.min(Math.max(before * (factor || 1), 0.05), 2 * fitting());
    pan(right * (before / view.metres - 1), down * (before / view.metres - 1));
    view.isWhole = !factor;
  }

  function centre() {
    const box = svg.getBoundingClientRect();
    return [box.left + box.width / 2, box.top + box.height / 2];
  }

  function identify(x, y) {
    const shapes = document.elementsFromPoint(x, y).filter((element) => element.matches("path"));
    svg.querySelector(".picked")?.classList.remove("picked");
    shapes[0]?.classList.add("picked");
    map.querySelector(".about").textContent = shapes.map((shape) => shape.textContent).join(" · ") || "–";
  }

  const pointers = new Map();
  let travelled = 0;
  svg.addEventListener("pointerdown", (event) => {
    svg.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
    travelled = 0;
  });
  svg.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    const apart = (one, other) => Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);
    const other = [...pointers.values()].find((pointer) => pointer !== last);
    travelled += apart(last, event);
    if (other) zoom(apart(last, other) / (apart(event, other) || 1));
    else pan(last.clientX - event.clientX, last.clientY - event.clientY);
    pointers.set(event.pointerId, event);
  });
  svg.addEventListener("pointerup", (event) => {
    pointers.delete(event.pointerId);
    if (travelled < 5) identify(event.clientX, event.clientY);
  });
  svg.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  svg.addEventListener("wheel", (event) => {
    // Until the map is chosen, the wheel scrolls the page.
    if (document.activeElement !== svg && !event.ctrlKey) return;
    event.preventDefault();
    const [x, y] = centre();
    zoom(event.deltaY > 0 ? 1.25 : 0.8, event.clientX - x, event.clientY - y);
  });

  const keys = {
    ArrowLeft: () => pan(-40, 0),
    ArrowRight: () => pan(40, 0),
    ArrowUp: () => pan(0, -40),
    ArrowDown: () => pan(0, 40),
    "+": () => zoom(0.5),
    "=": () => zoom(0.5),
    "-": () => zoom(2),
    Home: () => zoom(0),
    Enter: () => identify(...centre()),
  };
  svg.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  for (const button of map.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => zoom(Number(button.dataset.zoom)));
  }
  new ResizeObserver(() => (view.isWhole ? zoom(0) : draw())).observe(svg);
  zoom(0);
}
