export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`The page has no #${id}.`);
  return found;
}

export function element(id: string): HTMLElement {
  return byId(id, HTMLElement);
}

/** Strings among the children become text, never markup. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Fills a list, but leaves it alone, with its focus and selection, if the items are those it has. */
export function fillList(parent: HTMLElement, items: string[], build: (item: string) => HTMLElement): void {
  const same =
    items.length === parent.children.length && items.every((item, i) => parent.children[i]?.textContent === item);
  if (!same) parent.replaceChildren(...items.map(build));
}

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content]));
  make("a", { href, download: name }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
}
