"""What a reader would hold against a page that is open in a browser."""

from axe_playwright_python.base import AXE_SCRIPT
from internal_names import internal_names

LAPTOP_PX, TELEPHONE_PX = 1366, 390

# Each line of text and each control has a box, cut to what its scrolling ancestors let through.
_OVERPRINTED = """() => {
  const known = new Map();
  const frame = element => {
    if (!element) return {left: -1e9, right: 1e9, top: -1e9, bottom: 1e9, layer: null};
    if (!known.has(element)) {
      const style = getComputedStyle(element), seen = {...frame(element.parentElement)};
      if (style.overflow !== "visible" && style.display !== "inline") Object.assign(seen, cut(seen, element));
      // A bar that floats over the page hides what is under it, if it is opaque.
      if (style.position === "sticky" && style.backgroundColor.startsWith("rgb(")) seen.layer = element;
      known.set(element, seen);
    }
    return known.get(element);
  };
  const both = (a, b) => ({left: Math.max(a.left, b.left), right: Math.min(a.right, b.right),
                           top: Math.max(a.top, b.top), bottom: Math.min(a.bottom, b.bottom)});
  const cut = (seen, element) => both(seen, element.getBoundingClientRect());
  const boxes = [];
  const add = (node, element, rectangles, words) => {
    if (!element.checkVisibility({visibilityProperty: true, opacityProperty: true})) return;
    for (const rectangle of rectangles()) {
      const box = both(rectangle, frame(element));
      // The parts of one formula are set closer than their boxes.
      const owner = element.closest("math") ?? node, layer = frame(element).layer;
      if (box.right - box.left > 2 && box.bottom - box.top > 2) boxes.push({...box, owner, layer, words});
    }
  };
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), range = new Range();
  for (let node; (node = texts.nextNode()); ) {
    const lines = () => (range.selectNodeContents(node), range.getClientRects());
    if (node.data.trim()) add(node, node.parentElement, lines, node.data.trim().slice(0, 40));
  }
  for (const control of document.querySelectorAll("input, select, textarea"))
    add(control, control, () => control.getClientRects(), control.name);
  boxes.sort((a, b) => a.top - b.top);
  const found = new Set();
  boxes.forEach((a, at) => {
    for (let next = at + 1; next < boxes.length && boxes[next].top < a.bottom; next++) {
      const b = boxes[next], shared = both(a, b), lower = Math.min(a.bottom - a.top, b.bottom - b.top);
      if (a.owner !== b.owner && a.layer === b.layer && shared.right - shared.left > 2
          && shared.bottom - shared.top > 0.4 * lower) found.add(`${a.words} / ${b.words}`);
    }
  });
  return [...found];
}"""
_SIDEWAYS_PX = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
# Contrast is most of axe-core's cost, so at a second width it is judged only where the colours have changed.
_AXE = """async () => {
  const isSerious = rule => rule.enabled && ["serious", "critical"].includes(rule.impact);
  const rules = axe._audit.rules.filter(isSerious).map(rule => rule.id);
  const run = async (where, runOnly) =>
    (await axe.run(where, {runOnly, resultTypes: ["violations"], preload: false, selectors: false})).violations;
  const isFirst = !window.looks, looks = (window.looks ??= new Map());
  const changed = [...document.querySelectorAll("body, body *")].filter(element => {
    if (!element.checkVisibility({visibilityProperty: true})) return false;
    const {color, backgroundColor, opacity, fontSize, fontWeight} = getComputedStyle(element);
    const isLarge = parseFloat(fontSize) >= (fontWeight >= 700 ? 18.66 : 24);
    const look = [color, backgroundColor, opacity, isLarge].join(), before = looks.get(element);
    looks.set(element, look);
    return look !== before;
  });
  const faults = await run(document, rules.filter(rule => isFirst || rule !== "color-contrast"));
  if (!isFirst && changed.length) faults.push(...await run(changed, ["color-contrast"]));
  return faults.map(fault => `${fault.id} at ${fault.nodes[0].html.slice(0, 80)}`);
}"""
# Axe-core takes minutes over a page of equations, so it sees only the first few of what one template repeats.
_REPEATS = """tbody > tr:nth-child(n+3), :is(.checklist, .file-rows) > li:nth-child(n+3), option:nth-child(n+3),
  .report .equation ~ .equation, .answers > section:nth-of-type(n+3), .report .grid ~ .grid ~ .grid ~ .grid,
  .side li:nth-child(n+2):not(:has([aria-current], .badge)), .view :is(path, text):nth-child(n+3)"""
_AXE_WITHOUT_REPEATS = f"""async () => {{
  const repeats = [...document.querySelectorAll(`{_REPEATS}`)].map(repeat => [repeat, new Comment()]);
  repeats.forEach(([repeat, gap]) => repeat.replaceWith(gap));
  const faults = await ({_AXE})();
  repeats.forEach(([repeat, gap]) => gap.replaceWith(repeat));
  return faults;
}}"""
# An equation that the user typed is written in the names that it must use.
_WORDS = """[...document.querySelectorAll(".facts > .equation dd")]
  .reduce((words, typed) => words.replace(typed.innerText, ""), document.body.innerText)"""


def page_faults(page):
    """Each fault as (check, detail), with every fold open, at both widths. The page is loaded once, and resized."""
    page.evaluate("document.querySelectorAll('details').forEach(fold => (fold.open = true))")
    faults = [("internal name", name) for name in internal_names(page.evaluate(_WORDS))]
    _load_axe(page)
    # Starting at the width that the page has saves a resize.
    for width in sorted((LAPTOP_PX, TELEPHONE_PX), key=lambda width: width != page.viewport_size["width"]):
        if width != page.viewport_size["width"]:
            page.set_viewport_size({"width": width, "height": 800})
            page.evaluate("new Promise(drawn => requestAnimationFrame(() => setTimeout(drawn)))")
        faults += [("overprinted", f"{pair} at {width} px") for pair in page.evaluate(_OVERPRINTED)]
        if (excess := page.evaluate(_SIDEWAYS_PX)) > 0:
            faults.append(("sideways scroll", f"{excess} px at {width} px"))
        faults += [("axe", f"{fault} at {width} px") for fault in page.evaluate(_AXE_WITHOUT_REPEATS)]
    return faults


def _load_axe(page):
    """The tab keeps the script for its later pages, which saves sending and compiling it for each."""
    if not page.evaluate("'loadAxe' in window"):
        script = f"window.loadAxe = () => {{ {AXE_SCRIPT}\n}}; null"
        page.add_init_script(script)
        page.evaluate(script)
    page.evaluate("window.looks = null; window.axe || loadAxe(); null")
