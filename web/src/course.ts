import { element, make } from "./dom";
import type { LabDefinition } from "./protocol";

/** Each builds on those before it. A lab that is not named here comes last. */
const ORDER = [
  "models",
  "kalman",
  "laser",
  "adaptive",
  "control",
  "imu",
  "sonar",
  "auv",
  "monoslam",
  "explore",
  "docking",
  "boom",
];

export function inCourseOrder(labs: LabDefinition[]): LabDefinition[] {
  const place = ({ id }: LabDefinition) => [...ORDER, id].indexOf(id);
  return [...labs].sort((a, b) => place(a) - place(b));
}

/** The home page's list. */
export function showCourse(labs: LabDefinition[]): void {
  const cards = inCourseOrder(labs).map(({ id, title, summary }, i) => {
    const picture = make("img", {
      loading: "lazy",
      alt: "",
      src: new URL(`pictures/${id}.webp`, import.meta.url).href,
    });
    const words = make("span", {}, make("strong", {}, `${String(i + 1)}. ${title}`), summary);
    return make("li", {}, make("a", { className: "card", href: `#/${id}` }, picture, words));
  });
  element("course-list").replaceChildren(...cards);
}
