// Buttons, forms and file fields that name their API call in `data-send`. docs/site.md lists the attributes.
import { ApiError, call } from "./api.js";
import { aboutToSave, draftedIn, hasConflict } from "./drafts.js";
import { byId, element, on, remembered, say } from "./elements.js";
import { clearNote, noteOf, showNote, storedOf, valueOf } from "./fields.js";
import { refresh } from "./refresh.js";
import { followTasks } from "./tasks.js";
import { tell } from "./toast.js";

const CONFLICT = 409;

let actionsDone = 0;

// Makes a call, given as { send: "METHOD /path", body }.
export const perform = ({ send, body }) => call(...send.split(" "), body);

// Says that something was done. `undo` is the list of calls that take it back.
export function announce(message, undo = []) {
  const run = async () => {
    try {
      for (const step of undo) await perform(step);
      tell(say("undone"));
    } finally {
      await refresh();
    }
  };
  tell(message, { offer: undo.length > 0 && { label: say("undo"), run } });
}

// Runs `work` for a button or a form, unless it is still at work, and shows an error beside what caused it.
export async function guarded(source, work) {
  if (source.ariaBusy === "true") return;
  source.ariaBusy = "true";
  try {
    await work();
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    if (error.status === CONFLICT) await refresh();
    showError(source, error);
  } finally {
    source.removeAttribute("aria-busy");
  }
}

// A script may cancel the event "sent", and then answers the person itself.
async function send(source, fields, previous) {
  const { send: route, body, confirm: question, done = say("saved"), then } = source.dataset;
  const sent = fields instanceof FormData || !(body || fields) ? fields : { ...JSON.parse(body ?? "{}"), ...fields };
  const undo = undoing({ ...source.dataset }, previous);
  if (question && !(await isConfirmed(question, source.ariaLabel ?? source.textContent.trim()))) return;
  const saved = aboutToSave(source);
  for (const field of source.querySelectorAll("[type=file]")) field.value = ""; // so that it can be chosen again
  const answer = await perform({ send: route, body: sent });
  saved();
  for (const secret of source.querySelectorAll("[type=password]")) secret.value = "";
  source.closest("dialog")?.close();
  const isOurs = source.dispatchEvent(new CustomEvent("sent", { detail: answer, bubbles: true, cancelable: true }));
  if (then) {
    remembered.set("announcement", [done, undo(answer)]);
    location.assign(then);
    await new Promise((resolve) => addEventListener("pageshow", resolve, { once: true })); // it stays busy till then
  } else if (answer?.state === "waiting" || answer?.state === "running") {
    tell(say("started"));
    await followTasks(answer);
  } else {
    const number = ++actionsDone;
    await refresh();
    // Actions that wait for one refresh end in any order, and Undo must be for the latest.
    if (isOurs && number === actionsDone) announce(done, undo(answer));
  }
}

// Returns a function from the call's answer to the calls that take it back.
function undoing({ send: route, body, undo, undoBody }, previous) {
  return (answer) => {
    if (undo === "restore") return [{ send: route, body: { ...JSON.parse(body ?? "{}"), ...previous, version: answer?.version } }];
    const isAnswered = [...(undo ?? "").matchAll(/\{(\w+)\}/g)].every(([, name]) => answer[name] !== null);
    if (!(undo || undoBody) || !isAnswered) return [];
    const filled = (undo ?? route).replace(/\{(\w+)\}/g, (_, name) => answer[name]);
    return [{ send: filled, body: undoBody && JSON.parse(undoBody) }];
  };
}

// Sends a form, unless a conflict in it waits for a choice.
export function submit(form) {
  const undecided = draftedIn(form).find(hasConflict);
  if (undecided) {
    noteOf(undecided).animate({ translate: ["-4px", "4px", "0"] }, 200);
    return undecided.focus();
  }
  const named = [...form.querySelectorAll(":is(input, select, textarea)[name]:not(:disabled)")];
  [form, ...named].forEach(clearNote);
  if (named.some((field) => field.type === "file")) return send(form, new FormData(form));
  const isSent = (field) => field.type === "hidden" || !("changesOnly" in form.dataset) || isChanged(field);
  const values = (read) => Object.fromEntries(named.filter(isSent).map((field) => [field.name, read(field)]));
  return send(form, values(valueOf), values(storedOf));
}

const isChanged = (field) => valueOf(field) !== storedOf(field);

// The error goes to the field that lists its code in `data-errors`, or else to the only one that was changed.
function showError(source, error) {
  if (source.tagName !== "FORM" || !source.checkVisibility()) return tell(error.message, { isError: true });
  const fields = [...source.querySelectorAll(":is(input, select, textarea):not([type=hidden])")];
  if (fields.some(hasConflict)) return fields.find(hasConflict).focus();
  const changed = fields.filter(isChanged);
  const named = fields.find((field) => field.dataset.errors?.split(" ").includes(error.code));
  const culprit = named ?? (error.status === 400 && changed.length === 1 ? changed[0] : source);
  showNote(culprit, "error", error.message);
  culprit.focus();
  noteOf(culprit).scrollIntoView({ block: "nearest" });
}

function isConfirmed(question, verb) {
  const dialog = byId("confirm");
  const choice = (value, label, className) => element("button", { value, className, autofocus: !value }, label);
  const buttons = element("form", { method: "dialog", className: "buttons" }, choice("yes", verb, "danger"), choice("", say("cancel"), ""));
  dialog.replaceChildren(element("p", { id: "question" }, question), buttons);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "yes")));
}

// An action may end between the two halves of a double click, so being busy is not guard enough.
const dropSecondClick = (event) => {
  if (event.detail < 2 || !event.target.closest("button[data-send], form[data-send] button:not([type=button])")) return;
  event.preventDefault();
  event.stopPropagation();
};
addEventListener("click", dropSecondClick, { capture: true });

on("click", "button[data-send]", (button) => guarded(button, () => send(button)));

on("submit", "form[data-send]", (form, event) => {
  event.preventDefault();
  if (!("scripted" in form.dataset)) guarded(form, () => submit(form));
});

const announcement = remembered.get("announcement");
remembered.set("announcement", null);
if (announcement) announce(...announcement);
