const SHOWN_MS = 8000;
const LOOK =
  "position:fixed;z-index:2147483647;inset:auto 12px 12px;border:0;max-width:560px;margin:auto;padding:12px 16px;" +
  "border-radius:10px;color:#fff;font:14px/1.4 system-ui,sans-serif;overflow-wrap:anywhere;cursor:pointer";

/** A message at the foot of the page, until it is clicked or replaced. An error also goes after a while. */
export class PageNotification {
  private element: HTMLElement | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly kind: "error" | "prompt") {}

  show(text: string): void {
    this.hide();
    const element = document.createElement("div");
    element.setAttribute("role", "alert");
    element.style.cssText = LOOK;
    element.style.background = this.kind === "error" ? "#8f1d14" : "#0f141a";
    element.textContent = text;
    element.onclick = (): void => this.hide();
    // As a popover it also shows over a canvas in full screen.
    element.popover = "manual";
    document.body.appendChild(element).showPopover?.();
    this.element = element;
    if (this.kind === "error") this.timer = setTimeout(() => this.hide(), SHOWN_MS);
  }

  hide(): void {
    clearTimeout(this.timer);
    this.element?.remove();
  }
}
