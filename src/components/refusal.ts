import { CommandError } from "../files/command-error.js";
import { IssueCode } from "../files/issues.js";

export function refusal(
  info: string,
  message: string,
  errorCode: number = IssueCode.invalidCommandParameter,
): CommandError {
  return new CommandError({ errorCode, info, message });
}

export function notPossible(message: string, command?: string): CommandError {
  return new CommandError({ errorCode: IssueCode.commandNotPossibleNow, command, info: "", message });
}

export function checkChoice(info: string, value: unknown, choices: readonly string[]): void {
  if (choices.includes(value as string)) return;
  throw refusal(info, `${info} must be one of ${choices.join(", ")}, not ${JSON.stringify(value)}.`);
}

/** A misspelt option would otherwise pass unnoticed. */
export function checkOptionNames(owner: string, options: object, known: readonly string[]): void {
  const key = Object.keys(options).find((each) => !known.includes(each));
  if (key !== undefined) throw refusal(key, `${owner} has no option "${key}". It has: ${known.join(", ")}.`);
}
