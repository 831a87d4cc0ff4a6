// The first rows of the user's tables, with what each column was taken for. Choosing another role sets `columns`.

import { byId, element, make } from "./dom";
import type { EngineClient } from "./engine-client";
import { showError } from "./message";
import type { TablePreview } from "./protocol";

export class TablePreviews {
  private readonly dialog = byId("preview", HTMLDialogElement);

  /** `set` resolves once the experiment has taken the value, and rejects if it refuses it. */
  constructor(
    private readonly engine: EngineClient,
    private readonly set: (columns: string | null) => Promise<void>,
  ) {
    element("show-preview").onclick = () => {
      element("preview-problem").textContent = "";
      this.refresh().then(() => {
        this.dialog.showModal();
      }, showError);
    };
    element("preview-reset").onclick = () => void this.change(() => this.set(null));
  }

  /** Offers the preview where there may be a table. */
  offer(offered: boolean): void {
    element("show-preview").hidden = !offered;
  }

  private async refresh(): Promise<void> {
    const tables = await this.engine.call("tables");
    const focused = document.activeElement?.id ?? "";
    const scrolled = [...this.dialog.querySelectorAll(".scroller")].map((box) => box.scrollLeft);
    const none = make("p", {}, "There is no table here whose columns can be chosen.");
    element("preview-tables").replaceChildren(
      ...(tables.length > 0 ? tables.map((table, i) => this.draw(table, i)) : [none]),
    );
    this.dialog.querySelectorAll(".scroller").forEach((box, i) => (box.scrollLeft = scrolled[i] ?? 0));
    if (focused.startsWith("role-")) document.getElementById(focused)?.focus();
  }

  private async change(apply: () => Promise<void>): Promise<void> {
    const problem = element("preview-problem");
    problem.textContent = "";
    await apply().catch(
      (error: unknown) => (problem.textContent = error instanceof Error ? error.message : String(error)),
    );
    await this.refresh().catch(showError);
  }

  private draw({ file, titles, rows, roles, choices }: TablePreview, table: number): HTMLElement {
    const chooser = (role: string, column: number) => {
      const options = [["", "not used"], ...choices].map(([value, label]) => make("option", { value }, label ?? ""));
      const list = make("select", { id: `role-${String(table)}-${String(column)}` }, ...options);
      list.setAttribute("aria-label", `Column ${String(column + 1)} of ${file}`);
      list.value = role;
      list.onchange = () =>
        void this.change(async () => this.set(await this.engine.call("role", table, column, list.value)));
      return list;
    };
    const row = (tag: "th" | "td", cells: (string | HTMLElement)[]) =>
      make("tr", {}, ...roles.map((role, i) => make(tag, { className: role === "" ? "unused" : "" }, cells[i] ?? "")));
    const grid = make(
      "table",
      {},
      row("th", titles),
      row("td", roles.map(chooser)),
      ...rows.map((cells) => row("td", cells)),
    );
    return make("section", {}, make("h3", {}, file), make("div", { className: "scroller" }, grid));
  }
}
