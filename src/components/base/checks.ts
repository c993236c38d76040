import { refusal } from "../../errors/command-error.js";

export function checkChoice(info: string, value: unknown, choices: readonly string[]): void {
  if (choices.includes(value as string)) return;
  throw refusal(info, `${info} must be one of ${choices.join(", ")}, not ${JSON.stringify(value)}.`);
}

export function checkedFlag(info: string, value: unknown): boolean {
  if (typeof value === "boolean") return value;
  throw refusal(info, `${info} must be true or false, not ${JSON.stringify(value)}.`);
}

/** A misspelt option would otherwise pass unnoticed. */
export function checkOptionNames(owner: string, options: object, known: readonly string[]): void {
  const key = Object.keys(options).find((each) => !known.includes(each));
  if (key !== undefined) throw refusal(key, `${owner} has no option "${key}". It has: ${known.join(", ")}.`);
}
