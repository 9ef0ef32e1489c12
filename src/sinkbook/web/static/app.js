// Conveniences only: every form and page also works without this file.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

// The cookie holds the token from now on, so it need not stay in the history.
const address = new URL(location);
for (const name of ["token", "done", "lang"]) address.searchParams.delete(name);
history.replaceState(null, "", address);

function reveal() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  target?.closest("details")?.setAttribute("open", "");
  target?.focus({ preventScroll: true });
  target?.scrollIntoView({ block: "center" });
}
addEventListener("hashchange", reveal);
if (location.hash) reveal();
else document.querySelector("[data-focus]")?.focus();

// Forms
// What is typed is kept as a draft until it is saved. A browser cannot keep a chosen file, so leaving one asks first.
let sending = false;
addEventListener("beforeunload", (event) => {
  if (!sending && all("input[type=file]").some((input) => input.files.length)) event.preventDefault();
});
addEventListener("input", ({ target }) => {
  if (target.value === "not_applicable") target.closest(".reply")?.querySelector("details").setAttribute("open", "");
  const pick = all("[data-pick]").find((select) => select.dataset.pick === target.id);
  if (pick) pick.value = "";
  if (target.dataset.pick && target.value) document.getElementById(target.dataset.pick).value = "";
  if (target.matches("[data-column]")) offerUnits(target);
  // A published value and one's own clear each other, so both go into the draft.
  const twin = pick ?? document.getElementById(target.dataset.pick ?? "");
  if (target.form?.method === "post") keepDraft(target.form, [target.name, twin?.name]);
  const onward = target.form?.querySelector("[data-unless-changed]");
  if (onward) {
    onward.hidden = true;
    target.form.querySelector(".actions button").classList.add("primary");
  }
});
addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  const inputs = all("input[type=file]", form).filter((input) => input.files.length);
  const size = inputs.flatMap((input) => [...input.files]).reduce((sum, file) => sum + file.size, 0);
  if (size > Number(document.body.dataset.limit)) {
    event.preventDefault();
    alert(document.body.dataset.tooLarge);
  } else if (form.ariaBusy) {
    event.preventDefault();
  } else {
    sending = true;
    sessionStorage.setItem("sent", draftKey(form));
    form.ariaBusy = "true";
  }
});
addEventListener("pageshow", () => {
  sending = false;
  all("form").forEach((form) => (form.ariaBusy = null));
});

// The browser orders day and month by its own language, so a date is also spelt out in the page's.
for (const input of all("input[type=date]")) {
  const words = new Intl.DateTimeFormat(document.documentElement.lang, { dateStyle: "long", timeZone: "UTC" });
  const spell = () => (input.nextElementSibling.textContent = input.valueAsDate ? words.format(input.valueAsDate) : "");
  input.addEventListener("input", spell);
  spell();
}

function offerUnits(select) {
  const row = select.closest("tr");
  const units = all("select", row)[1];
  const offered = document.getElementById(`units-${select.value}`);
  units.replaceChildren(offered?.content.cloneNode(true) ?? "");
  units.hidden = !offered;
  row.classList.toggle("unread", !select.value);
  select.nextElementSibling?.remove();
}

for (const button of all("[data-add-row]")) {
  button.addEventListener("click", () => {
    const body = button.parentElement.querySelector("tbody");
    const controls = all("input, select", body.appendChild(body.lastElementChild.cloneNode(true)));
    controls.forEach((control) => (control.value = ""));
    controls[0].focus();
  });
}

for (const zone of all(".drop")) {
  const input = zone.querySelector("input");
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
  // The browser's own button speaks the browser's language, so the zone shows the names instead.
  const words = zone.querySelector("span");
  const invitation = words.textContent;
  zone.classList.add("dressed");
  input.addEventListener("input", () => {
    words.textContent = [...input.files].map((file) => file.name).join(", ") || invitation;
    zone.classList.toggle("filled", input.files.length > 0);
  });
}

// A figure is inserted where the user was last writing.
for (const list of all("[data-insert]")) {
  let section = list.form.querySelector("textarea");
  list.form.addEventListener("focusin", ({ target }) => (section = target.matches("textarea") ? target : section));
  list.nextElementSibling.addEventListener("click", () => {
    if (!list.value) return;
    section.setRangeText(`{{${list.value}}}`, section.selectionStart, section.selectionEnd, "end");
    section.dispatchEvent(new Event("input", { bubbles: true }));
    section.focus();
    list.value = "";
    keepDraft(list.form, [list.name]);
  });
}

for (const button of all("[data-copy]")) {
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(button.dataset.copy);
    button.firstChild.textContent = button.dataset.copied;
  });
}

// Drafts. They last as long as the tab, through Cancel and a change of language.
function draftKey(form) {
  return `draft ${form.dataset.draft ?? form.getAttribute("action")}`;
}

function draftOf(form) {
  return JSON.parse(sessionStorage.getItem(draftKey(form)) ?? "{}");
}

function controlsOf(form, name) {
  return [...form.elements].filter((one) => name && one.name === name && !["hidden", "file"].includes(one.type));
}

function isTick(control) {
  return ["checkbox", "radio"].includes(control.type);
}

function keepDraft(form, names) {
  const draft = draftOf(form);
  for (const name of names.filter((name) => controlsOf(form, name).length)) {
    draft[name] = controlsOf(form, name).filter((one) => !isTick(one) || one.checked).map((one) => one.value);
  }
  sessionStorage.setItem(draftKey(form), JSON.stringify(draft));
}

function restoreDraft(form) {
  let restored = false;
  for (const [name, texts] of Object.entries(draftOf(form))) {
    const more = controlsOf(form, name)[0]?.closest("table.rows")?.parentElement.querySelector("[data-add-row]");
    while (more && controlsOf(form, name).length < texts.length) more.click();
    const controls = controlsOf(form, name);
    const rest = texts.filter((text) => !controls.some((one) => isTick(one) && one.value === text));
    const changed = controls.filter((control) => {
      const [key, value] = isTick(control) ? ["checked", texts.includes(control.value)] : ["value", rest.shift() ?? ""];
      const differs = control[key] !== value;
      control[key] = value;
      return differs;
    });
    for (const control of changed) {
      control.dispatchEvent(new Event("input", { bubbles: true }));
      control.closest("details")?.setAttribute("open", "");
      restored = true;
    }
  }
  if (!restored) return;
  form.prepend(document.getElementById("draft").content.cloneNode(true));
  form.querySelector("[data-restored] button").addEventListener("click", () => {
    sessionStorage.removeItem(draftKey(form));
    location.reload();
  });
}

const sent = sessionStorage.getItem("sent");
const refused = document.querySelector("[role=alert]");
sessionStorage.removeItem("sent");
if (sent && !refused) {
  // A removal or a new date renumbers the entries, and another file moves the rows. No draft may land on the wrong one.
  const renumbers = /remove|replace|recover|at=monitoring(&at=\d+)?$/.test(sent);
  for (const key of Object.keys(sessionStorage)) {
    if (key === sent || (renumbers && /at=\d|row=/.test(key))) sessionStorage.removeItem(key);
  }
}
for (const form of all("form[method=post]")) {
  if (!refused || draftKey(form) !== sent) restoreDraft(form);
}

// In a row that scrolls sideways, the cell in question or the current page may be out of sight.
for (const one of all(".sheet [aria-invalid], .side li [aria-current], nav.tabs [aria-current]")) {
  const frame = one.closest(".scroll, ol, ul, nav");
  frame.scrollLeft = one.getBoundingClientRect().right - frame.getBoundingClientRect().right + 48;
}

// Progress
async function follow(panel) {
  const { busy, title, share } = await (await fetch("/progress")).json();
  // Reloading would cut short a form that is on its way, and after Cancel it would start the work again.
  if (sending) return;
  if (!busy) return location.reload();
  if (title) panel.querySelector("[data-title]").textContent = title;
  const bar = panel.querySelector("progress");
  if (share === null) bar.removeAttribute("value");
  else bar.value = share;
  setTimeout(follow, 400, panel);
}
all("[data-progress]").slice(0, 1).forEach(follow);

// A figure's explanation opens over the page.
const dialog = document.querySelector("[data-explanation]");
const trail = [];

async function explain(url) {
  const page = new DOMParser().parseFromString(await (await fetch(url)).text(), "text/html");
  const explanation = page.getElementById("explanation");
  if (!explanation) return location.assign(url);
  const body = dialog.querySelector("[data-body]");
  body.replaceChildren(explanation);
  dialog.querySelector("[data-back]").disabled = trail.push(url) < 2;
  if (!dialog.open) dialog.showModal();
  body.focus();
}

if (dialog) {
  addEventListener("click", (event) => {
    const link = event.target.closest("a.figure");
    if (event.target === dialog) dialog.close();
    if (!link || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    explain(link.getAttribute("href"));
  });
  dialog.querySelector("[data-back]").addEventListener("click", () => explain(trail.splice(-2)[0]));
  dialog.addEventListener("close", () => trail.splice(0));
}

// A table or a formula that is wider than its place can be scrolled by keyboard. The others take no stop of Tab.
const widths = new ResizeObserver(changes => {
  const wide = changes.filter(({ target }) => target.scrollWidth > target.clientWidth);
  for (const { target } of wide) target.tabIndex = 0;
});
document.querySelectorAll(".scroll, .formula").forEach(box => widths.observe(box));
