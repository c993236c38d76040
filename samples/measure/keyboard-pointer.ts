import { ARROWS, element } from "../../kit/panel.js";

/** While the canvas has the focus, the arrow keys move a cross and Enter presses there. */
export function addKeyboardPointer(canvas: HTMLElement): void {
  const cross = canvas.insertAdjacentElement("afterend", element("cross")) as HTMLElement;
  let percent = [50, 50];
  canvas.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    if (arrow) {
      event.preventDefault();
      const step = event.shiftKey ? 0.2 : 2;
      percent = percent.map((value, axis) => Math.min(Math.max(value + step * arrow[axis], 0), 100));
      Object.assign(cross.style, { left: `${percent[0]}%`, top: `${percent[1]}%` });
    } else if (event.key === "Enter") {
      const { x, y, width, height } = cross.getBoundingClientRect();
      const press = { clientX: x + width / 2, clientY: y + height / 2, pointerType: "mouse", bubbles: true };
      for (const type of ["pointerdown", "pointerup"]) canvas.dispatchEvent(new PointerEvent(type, press));
    }
  });
}
