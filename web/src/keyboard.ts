import { element } from "./dom";
import type { Command, Status } from "./protocol";

const STEERING: Record<string, [x: number, y: number] | undefined> = {
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
};

function shortcut(key: string, status: Status): Command | undefined {
  const tab = status.tabs[Number.parseInt(key, 10) - 1];
  if (tab !== undefined) return { name: "tab", text: tab };
  const commands: Record<string, Command | undefined> = {
    " ": { name: status.playing ? "pause" : "play" },
    ",": { name: "step", x: -1 },
    ".": { name: "step", x: 1 },
    ArrowLeft: { name: "step", x: -1 },
    ArrowRight: { name: "step", x: 1 },
    Home: { name: "seek", x: 0 },
    End: { name: "seek", x: status.duration },
    r: { name: "restart" },
    R: { name: "restart" },
    Escape: status.task ? { name: "act", text: "cancel" } : undefined,
  };
  return commands[key];
}

/** The timeline's shortcuts and steering. Keys that a focused control needs are left to it. */
export function listenToKeys(currentStatus: () => Status | null, send: (command: Command) => void): void {
  const held = new Set<string>();
  const steer = () => {
    const sum = (axis: 0 | 1) => [...held].reduce((total, key) => total + (STEERING[key]?.[axis] ?? 0), 0);
    send({ name: "act", text: "steer", x: sum(0), y: sum(1) });
  };

  // A control that was worked with the pointer gives the keys back. One reached by keyboard keeps them.
  let pointed = false;
  addEventListener("pointerdown", () => (pointed = true));
  addEventListener("keydown", () => (pointed = false), { capture: true });
  for (const name of ["click", "change"]) {
    addEventListener(name, ({ target }) => {
      const done = name === "click" ? "button, summary, input[type]" : "select, input[type]";
      if (pointed && target instanceof Element && target.matches(done))
        element("canvas").focus({ preventScroll: true });
    });
  }

  addEventListener("keydown", (event) => {
    const status = currentStatus();
    const focused = event.target instanceof Element ? event.target : document.body;
    const taken = focused.matches(event.key === " " ? "input, select, button, summary" : "input, select");
    if (!status || (taken && event.key !== "Escape") || event.ctrlKey || event.metaKey || event.altKey) return;
    if (status.steerable && STEERING[event.key]) {
      held.add(event.key);
      steer();
    } else {
      const command = shortcut(event.key, status);
      if (!command) return;
      send(command);
    }
    event.preventDefault();
  });
  addEventListener("keyup", (event) => {
    if (held.delete(event.key)) steer();
  });
  addEventListener("blur", () => {
    if (held.size === 0) return;
    held.clear();
    steer();
  });
}
